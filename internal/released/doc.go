// Package released holds no code: its tests open files as each release wrote or accepted them.
// The files in testdata are never edited or made again; a new version of a format gets a new folder.
package released
