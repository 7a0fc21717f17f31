package engine

import (
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// output takes the result of a statement that has one.
type output interface {
	begin(columns []Column) error
	rows(b *vector.Batch) error
}

func (s *Session) sendRows(columns []Column, b *vector.Batch) error {
	return s.inParts(columns, b, func(part *vector.Batch) error { return s.client.Rows(columns, part, new(s.style())) })
}

// describedOutput sends the client a result that it knows nothing of yet.
type describedOutput struct {
	session *Session
	columns []Column
}

func (o *describedOutput) begin(columns []Column) error {
	o.columns = columns
	return o.session.client.Describe(columns)
}

func (o *describedOutput) rows(b *vector.Batch) error { return o.session.sendRows(o.columns, b) }

// promisedOutput passes on a result whose columns were described earlier.
type promisedOutput struct {
	columns []Column
	emit    func(*vector.Batch) error
}

func (o promisedOutput) begin(columns []Column) error { return checkResult(o.columns, columns) }

func (o promisedOutput) rows(b *vector.Batch) error { return o.emit(b) }

// checkResult fails, in the way that tells drivers to prepare a statement anew, if its columns have changed.
func checkResult(promised, actual []Column) error {
	if slices.EqualFunc(promised, actual, func(a, b Column) bool { return a.Name == b.Name && a.Type == b.Type }) {
		return nil
	}
	err := sqlerr.New(sqlerr.FeatureNotSupported, "cached plan must not change result type")
	err.Routine = "RevalidateCachedQuery"
	return err
}

// discardedOutput drops a result.
type discardedOutput struct{}

func (discardedOutput) begin([]Column) error { return nil }

func (discardedOutput) rows(*vector.Batch) error { return nil }

// resultOf describes the rows that a bound statement returns.
func resultOf(bound *bind.Bound) Description {
	outputs := bound.Query.Output
	if w := bound.Write; w != nil {
		if outputs = outputs[w.Returning.From:w.Returning.To]; len(outputs) == 0 {
			return Description{}
		}
	}
	columns := make([]Column, len(outputs))
	for i, out := range outputs {
		columns[i] = Column{Name: out.Name, Type: out.Column.T, TableOID: out.TableOID, Attribute: out.Attribute}
	}
	return Description{ReturnsRows: true, Columns: columns}
}

func textColumns(names ...string) []Column {
	columns := make([]Column, len(names))
	for i, name := range names {
		columns[i] = Column{Name: name, Type: types.Of(types.Text)}
	}
	return columns
}

// writeText writes a whole result of text columns, given the values of each.
func writeText(out output, columns []Column, values ...[]string) error {
	if err := out.begin(columns); err != nil {
		return err
	}
	b := vector.NewBatch(len(columns))
	for from := 0; from < len(values[0]); from += b.N {
		b.N = min(len(values[0])-from, vector.BatchRows)
		for i, column := range values {
			copy(b.Own(i).ResetStrings(b.N), column[from:])
		}
		if err := out.rows(b); err != nil {
			return err
		}
	}
	return nil
}

// emitRange emits the rows of a buffer from one up to, but not including, another.
func emitRange(buffer *vector.Buffer, from, to int, k *kernels.Set, emit func(*vector.Batch) error) error {
	b, rows := vector.NewBatch(len(buffer.Columns)), &vector.Rows{K: k}
	for ; from < to; from += vector.BatchRows {
		rows.SetRange(from, min(to-from, vector.BatchRows))
		buffer.View(b, rows)
		if err := emit(b); err != nil {
			return err
		}
	}
	return nil
}
