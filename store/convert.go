package store

// The exported types are declared here and not as aliases, so that they keep
// their documentation, and their identity for reflection and for tools that
// compare releases. These functions carry values across.

// each converts the elements of a slice. It keeps nil as nil.
func each[From, To any](from []From, convert func(From) To) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for i, value := range from {
		to[i] = convert(value)
	}
	return to
}

func ids[To, From ~int64](from []From) []To { return each(from, func(id From) To { return To(id) }) }
