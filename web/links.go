package web

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"fieldbook/query"
	"fieldbook/store"
)

// oddNamePrefix goes before a name that a path could not carry: browsers and routers
// take "", ".", ".." and "/" for steps of the path, however they are escaped.
const oddNamePrefix = "~"

// segment returns a user's text as one step of a path.
func segment(name string) string {
	if strings.Trim(name, "./") == "" || strings.HasPrefix(name, oddNamePrefix) {
		name = oddNamePrefix + name
	}
	return url.PathEscape(name)
}

func withQuery(path string, values url.Values) string {
	if len(values) == 0 {
		return path
	}
	return path + "?" + values.Encode()
}

func projectPath[Name ~string](name Name) string { return "/projects/" + segment(string(name)) }

func projectPointPath(project, point string) string {
	return projectPath(project) + "/points/" + segment(point)
}

// linePath leads to a line of a job's file, highlighted.
func linePath(job store.JobID, line int) string {
	return fmt.Sprintf("/jobs/%d/source?line=%d#L%[2]d", job, line)
}

// itemPath leads to the page of an instrument or rod, or to a page below it.
func itemPath(item query.Item, below string) string {
	values := url.Values{}
	if item.Code != nil {
		values.Set(equipmentCodeParam.name, strconv.Itoa(*item.Code))
	} else if item.Model != "" {
		values.Set(modelParam.name, string(item.Model))
	}
	return withQuery("/equipment/"+url.PathEscape(string(item.Kind))+"/"+segment(string(item.Serial))+below, values)
}
