package query_test

import (
	"os"
	"testing"

	"fieldbook/internal/pgtest"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }
