package query

import (
	"fmt"
	"strings"
)

// Ends names the two marks of a section or running.
type Ends struct {
	FromName Text `json:"from_name"`
	ToName   Text `json:"to_name"`
	// Numbered says that the file calls its marks by SSN, and not by name.
	Numbered bool `json:"numbered"`
}

// Route gives the section's marks as its file calls them, such as "0003–0001" or "BM1–A".
func (s Section) Route() string { return s.route(s.From, s.To) }

// Route gives the running's marks as its file calls them.
func (r Running) Route() string { return r.route(r.From, r.To) }

func (e Ends) route(from, to int) string {
	return markLabel(e.Numbered, from, e.FromName) + "–" + markLabel(e.Numbered, to, e.ToName)
}

// Route gives the loop's marks as its file calls them.
func (l Loop) Route() string {
	labels := make([]string, len(l.Names))
	for i, name := range l.Names {
		labels[i] = markLabel(l.Numbered, l.SSNs[i], name)
	}
	return strings.Join(labels, " – ")
}

func markLabel(numbered bool, ssn int, name Text) string {
	if numbered {
		return fmt.Sprintf("%04d", ssn)
	}
	return string(name)
}
