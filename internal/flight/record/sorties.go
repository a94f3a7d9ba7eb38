package record

// ForgetSorties makes a job start afresh, and leaves the record of the flight that may be under way.
func (p Progress) ForgetSorties(digest string) error { return p.Store.Forget(servedName(digest)) }
