package sqlite

import (
	"regexp"
	"slices"
	"strings"
)

// tokens are the words and signs of SQL in lower case. Quoted names keep their quotes, so they equal no keyword.
type tokens []string

func tokenize(sql string) tokens {
	const comment = `--[^\n]*|/\*(?s:.*?)\*/`
	const quoted = `(?:"[^"]*")+|(?:'[^']*')+|\[[^\]]*\]|` + "`[^`]*`"
	all := regexp.MustCompile(comment+`|`+quoted+`|[\w$[:^ascii:]]+|==|\S`).FindAllString(sql, -1)
	return slices.DeleteFunc(all, func(t string) bool { return strings.HasPrefix(t, "--") || strings.HasPrefix(t, "/*") })
}

// name takes the next token, without its quotes. It is empty at the end.
func (t *tokens) name() string {
	if len(*t) == 0 {
		return ""
	}
	first := (*t)[0]
	*t = (*t)[1:]
	return strings.Trim(first, "\"'`[]")
}

func (t tokens) startsWith(words ...string) bool { return len(t) > 0 && slices.Contains(words, t[0]) }

// skip takes the next token if it is one of some words.
func (t *tokens) skip(words ...string) bool {
	if !t.startsWith(words...) {
		return false
	}
	*t = (*t)[1:]
	return true
}

// list splits what is in the first brackets at its commas, and gives what follows them.
func (t tokens) list() (items []tokens, rest tokens) {
	var depth, start int
	for i, token := range t {
		if depth == 1 && (token == "," || token == ")") {
			items = append(items, t[start:i])
			start = i + 1
		}
		switch {
		case token == "(" && depth == 0:
			depth++
			start = i + 1
		case token == "(":
			depth++
		case token == ")" && depth == 1:
			return items, t[i+1:]
		case token == ")":
			depth--
		}
	}
	return nil, nil
}
