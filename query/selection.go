package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Page picks part of a list. The zero Page is all of it, in its usual order.
type Page struct {
	// Sort is a JSON key of the rows, with "-" in front for descending order.
	Sort          string
	Limit, Offset int
}

// selection is the FROM, WHERE and ORDER BY of a list. Its SQL is always our
// own; users' values go in as arguments.
type selection struct {
	from  string
	order string // the usual order, which must leave no ties
	// key, if set, is a column that tells the rows apart. A page's keys are then
	// found first, so that dear columns are not worked out for the rows passed over.
	key string
	// sorts gives the expression for a key that does not sort by its column.
	sorts      map[string]string
	conditions []string
	args       []any
}

// arg adds an argument and returns its placeholder.
func (s *selection) arg(value any) string {
	s.args = append(s.args, value)
	return fmt.Sprintf("$%d", len(s.args))
}

// where adds a condition, with a ? for each argument.
func (s *selection) where(condition string, args ...any) *selection {
	for _, value := range args {
		condition = strings.Replace(condition, "?", s.arg(value), 1)
	}
	s.conditions = append(s.conditions, "("+condition+")")
	return s
}

func (s *selection) sql(columns []string, page Page) (string, error) {
	if page.Limit < 0 || page.Offset < 0 {
		return "", badRequest("a limit or offset cannot be negative")
	}
	order, err := s.orderBy(columns, page.Sort)
	if err != nil {
		return "", err
	}
	rows := " FROM " + s.from
	if len(s.conditions) > 0 {
		rows += " WHERE " + strings.Join(s.conditions, " AND ")
	}
	rows += order
	if page.Limit > 0 {
		rows += fmt.Sprintf(" LIMIT %d", page.Limit)
	}
	rows += fmt.Sprintf(" OFFSET %d", page.Offset)
	if s.key != "" && page.Limit > 0 && (page.Offset > 0 || page.Sort != "") {
		rows = fmt.Sprintf(" FROM %s WHERE %s = ANY (ARRAY(SELECT %[2]s%s))%s", s.from, s.key, rows, order)
	}
	quoted := make([]string, len(columns))
	for i, name := range columns {
		quoted[i] = pgx.Identifier{name}.Sanitize()
	}
	return "SELECT " + strings.Join(quoted, ", ") + rows, nil
}

// orderBy returns the ORDER BY clause for a Page's Sort.
func (s *selection) orderBy(columns []string, sort string) (string, error) {
	key, descending := strings.CutPrefix(sort, "-")
	if key == "" {
		return " ORDER BY " + s.order, nil
	}
	if !slices.Contains(columns, key) {
		return "", badRequest("cannot sort by %q: use one of %s", key, strings.Join(columns, ", "))
	}
	first := cmp.Or(s.sorts[key], pgx.Identifier{key}.Sanitize())
	if descending {
		first += " DESC"
	}
	// The key of the usual order has no NULLs, and to speak of them would
	// keep its index from being read backwards.
	if key != s.order {
		first += " NULLS LAST"
	}
	return " ORDER BY " + first + ", " + s.order, nil
}
