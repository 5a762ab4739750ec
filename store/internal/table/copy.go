package table

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"golang.org/x/sync/errgroup"

	"fieldbook/store/internal/pg"
)

// Source is rows that pass one by one through the same variables.
type Source struct {
	Columns []string
	// Values points at the variables, in column order.
	Values []any
	// Next fills them, and reports false when there are no more rows.
	Next func() (bool, error)
}

// Copy writes rows to a table, named with its schema. pgx's CopyFrom would look up
// an encoder for every value, which costs more than reading the value from its
// file did. Here each column's is looked up once.
func Copy(ctx context.Context, tx pgx.Tx, table string, rows Source) error {
	conn, err := pg.Conn(ctx, tx)
	if err != nil {
		return err
	}
	columns := strings.Join(rows.Columns, ", ")
	probe := fmt.Sprintf("SELECT %s FROM %s", columns, table)
	described, err := conn.Prepare(ctx, probe, probe) // named so, it is kept for the connection
	if err != nil {
		return err
	}
	plans := make([]pgtype.EncodePlan, len(rows.Values))
	for i, value := range rows.Values {
		if plans[i] = conn.TypeMap().PlanEncode(described.Fields[i].DataTypeOID, pgx.BinaryFormatCode, value); plans[i] == nil {
			return fmt.Errorf("column %s cannot take a %T", rows.Columns[i], value)
		}
	}

	r, w := io.Pipe()
	var encoder errgroup.Group
	encoder.Go(func() (err error) {
		defer func() {
			// Next may be a reader still at work on its file.
			if fault := recover(); fault != nil {
				err = fmt.Errorf("%w: the reader failed: %v", pg.ErrUnfit, fault)
			}
			w.CloseWithError(err)
		}()
		return rows.encode(w, plans)
	})
	_, err = conn.PgConn().CopyFrom(ctx, r, fmt.Sprintf("COPY %s (%s) FROM STDIN (FORMAT binary)", table, columns))
	_ = r.Close()
	if fault := encoder.Wait(); fault != nil && !errors.Is(fault, io.ErrClosedPipe) {
		return fault
	}
	return err
}

// encode writes the rows in COPY's binary format.
func (rows Source) encode(w io.Writer, plans []pgtype.EncodePlan) error {
	const (
		header   = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00" // no flags, no extension
		trailer  = "\xff\xff"
		null     = math.MaxUint32 // as a length
		sendSize = 60 << 10       // leaves room for a row in pgx's messages of 64 KiB
	)
	out := append(make([]byte, 0, 64<<10), header...)
	for {
		more, err := rows.Next()
		if err != nil {
			return err
		}
		if !more {
			_, err := w.Write(append(out, trailer...))
			return err
		}
		out = binary.BigEndian.AppendUint16(out, uint16(len(plans)))
		for i, plan := range plans {
			out = binary.BigEndian.AppendUint32(out, null)
			filled, err := plan.Encode(rows.Values[i], out)
			if err != nil {
				return fmt.Errorf("column %s: %w", rows.Columns[i], err)
			}
			if filled != nil {
				binary.BigEndian.PutUint32(filled[len(out)-4:], uint32(len(filled)-len(out)))
				out = filled
			}
		}
		if len(out) >= sendSize {
			if _, err := w.Write(out); err != nil {
				return err
			}
			out = out[:0]
		}
	}
}
