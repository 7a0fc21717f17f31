package server

import (
	"bytes"
	"io"
	"reflect"
	"strconv"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/server/wire"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// sample returns a batch of a number, a text that is in turn NULL, empty and "é", and a constant in binary.
func sample(rows int) ([]engine.Column, *vector.Batch) {
	columns := []engine.Column{{Type: types.Of(types.Int8)}, {Type: types.Of(types.Text)}, {Type: types.Of(types.Int2), Binary: true}}
	batch := vector.NewBatch(len(columns))
	batch.N = rows
	numbers, texts := batch.Own(0).ResetInts(rows), batch.Own(1)
	texts.ResetFor(columns[1].Type, rows)
	for row := range rows {
		numbers[row] = int64(row)
		texts.Set(row, []types.Value{types.Null(), {}, {Str: "é"}}[row%3])
	}
	batch.Own(2).SetConst(columns[2].Type, types.Value{Int: 0xe9}, rows)
	return columns, batch
}

func TestRowsDecodeAsDataRows(t *testing.T) {
	for encoding, accent := range map[string]string{"UTF8": "é", "LATIN1": "\xe9"} {
		var sent bytes.Buffer
		c := &conn{out: wire.NewWriter(&sent), charset: charsetNamed(encoding)}
		client := pgproto3.NewFrontend(&sent, nil)
		for _, rows := range []int{vector.BatchRows, 0, 1, 65} {
			columns, batch := sample(rows)
			if err := c.Rows(columns, batch, types.DefaultStyle()); err != nil {
				t.Fatal(err)
			}
			c.out.Flush()
			for row := range rows {
				want := &pgproto3.DataRow{Values: [][]byte{[]byte(strconv.Itoa(row)), [][]byte{nil, {}, []byte(accent)}[row%3], {0, 0xe9}}}
				if got, err := client.Receive(); !reflect.DeepEqual(got, want) {
					t.Fatalf("%s, row %d of %d: got %v, %v, want %v", encoding, row, rows, got, err, want)
				}
			}
		}
	}
}

func TestRowsDoNotAllocate(t *testing.T) {
	c, style := &conn{out: wire.NewWriter(io.Discard)}, types.DefaultStyle()
	columns, batch := sample(vector.BatchRows)
	allocations := testing.AllocsPerRun(100, func() {
		if err := c.Rows(columns, batch, style); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations a batch", allocations)
	}
}

func BenchmarkRows(b *testing.B) {
	c, style := &conn{out: wire.NewWriter(io.Discard)}, types.DefaultStyle()
	columns, batch := sample(vector.BatchRows)
	for b.Loop() {
		if err := c.Rows(columns, batch, style); err != nil {
			b.Fatal(err)
		}
	}
}
