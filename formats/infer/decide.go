package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Column is a column whose cells have been tallied.
type Column struct {
	Name  string
	Tally Tally
	// Given is the type that the cells must be read as. Its kind is Unknown if that is to be inferred.
	Given types.Type
}

// Conventions is what is known of how a file spells its values.
type Conventions struct {
	Mark  Mark
	Order Order
	// Semicolons says that those separate the fields, which they mostly do because the comma is the decimal mark.
	Semicolons bool
}

// The digits that always fit a bigint, and that a double keeps.
const (
	bigintDigits = 18
	doubleDigits = 17
)

// judge decides on the columns of one table. What one of them proves settles the doubts of the others.
type judge struct {
	Conventions
	marks  [Comma + 1]bool
	orders []Order
	notes  []string
}

// Decide returns how to read each column, and notes on what a user might not expect. It fails on a column that
// could mean two things.
func Decide(columns []*Column, known Conventions) (readings []Reading, notes []string, err error) {
	j := judge{Conventions: known}
	for _, c := range columns {
		switch class, exception := c.Tally.commonest(); {
		case exception.found():
		case class == Number:
			j.marks[c.Tally.numbers.proven()] = true
		case class == Date:
			if orders := c.Tally.dates.possible(); len(orders) == 1 && !slices.Contains(j.orders, orders[0]) {
				j.orders = append(j.orders, orders[0])
			}
		}
	}
	readings = make([]Reading, len(columns))
	for i, c := range columns {
		if readings[i], err = j.decide(c); err != nil {
			return nil, nil, err
		}
	}
	return readings, j.notes, nil
}

func (j *judge) note(c *Column, format string, args ...any) {
	j.notes = append(j.notes, "column "+c.Name+" "+fmt.Sprintf(format, args...))
}

func (j *judge) decide(c *Column) (r Reading, err error) {
	t, given := &c.Tally, c.Given.Kind != types.Unknown
	class, exception := t.commonest()
	switch {
	case given:
		class = classOf(c.Given)
	case t.count[Document] > 0:
		class = Document
	case exception.found() && class != Text:
		j.note(c, "is text because of %v", exception)
		class = Text
	case class == Boolean && !t.words && t.t != t.f:
		class = Text
	}
	switch r = (Reading{Type: types.Of(types.Text), class: class}); class {
	case Boolean:
		r.Type = types.Of(types.Bool)
	case Time:
		r.Type, r.respell = types.Of(types.Time), true
	case Document:
		r.Type, r.respell = types.Of(types.JSONB), true
	case Shape:
		if r.Type = types.Of(types.Point); t.polygons { // a polygon can have one vertex
			r.Type = types.Of(types.Polygon)
		}
	case Number:
		r, err = j.decideNumber(c, given)
	case Date:
		r, err = j.decideDate(c, given)
	}
	if r.Needs = cmp.Or(r.Needs, r.Type); given {
		r.Type = c.Given
	}
	switch {
	case r.class != Text:
		r.respell = r.respell || t.spaced+t.count[Blank]+t.count[Missing] > 0
		if n := t.count[Missing]; n > 0 && r.class != Document {
			j.note(c, "has NULL for %d of its values, such as %v", n, t.first[Missing])
		}
	case t.spaced > 0 && !given:
		j.note(c, "keeps the spaces around its values; --trim-spaces drops them")
	}
	return r, err
}

// classOf returns the class of the cells that a type takes. Blank stands for one that this package does not know.
func classOf(t types.Type) Class {
	if t.Array {
		return Blank
	}
	switch t.Kind {
	case types.Int2, types.Int4, types.Int8, types.Numeric, types.Float4, types.Float8:
		return Number
	case types.Date, types.Timestamp, types.TimestampTZ:
		return Date
	case types.Time:
		return Time
	case types.Bool:
		return Boolean
	case types.JSON, types.JSONB:
		return Document
	case types.Text, types.Varchar, types.Char, types.Name, types.Bytea:
		return Text
	default:
		return Blank
	}
}

func asText() Reading { return Reading{Type: types.Of(types.Text), class: Text} }

func ambiguous(c *Column, format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.DataException, "column %s is ambiguous: %s", c.Name, fmt.Sprintf(format, args...))
}

// mark returns the decimal mark of a column, or AnyMark if it could be either.
func (j *judge) mark(n *numbers) Mark {
	switch point, comma := j.marks[Point], j.marks[Comma]; {
	case j.Mark != AnyMark:
		return j.Mark
	case n.refuted[Point].found():
		return Comma
	case n.refuted[Comma].found() || !n.doubtful.found() || point && !comma:
		return Point
	case comma && !point && (j.Semicolons || n.under[Comma].traits&weaklyGrouped == 0):
		return Comma
	case !comma && !j.Semicolons && n.under[Point].traits&grouped == 0:
		return Point
	default:
		return AnyMark
	}
}

func (j *judge) decideNumber(c *Column, given bool) (Reading, error) {
	n := &c.Tally.numbers
	mark := j.mark(n)
	e, misfit := n.under[mark], n.refuted[mark]
	e.add(extent{whole: n.plain, digits: n.plain})
	switch {
	case mark == AnyMark:
		return Reading{}, ambiguous(c, "%v may have decimals or thousands", n.doubtful).
			WithHint("Give --decimal-mark point or --decimal-mark comma.")
	case misfit.found() && given:
		return Reading{}, ambiguous(c, "%v does not have the decimal mark of the others", misfit)
	case given:
	case misfit.found():
		j.note(c, "is text because %v does not have the decimal mark of the others", misfit)
		return asText(), nil
	case e.traits&leadingZero != 0, e.traits&(bareExponent|hasExponent|hasFraction) == bareExponent,
		e.traits&notFinite != 0 && e.whole+e.scale == 0:
		return asText(), nil
	case e.traits&(weaklyGrouped|hasFraction) == weaklyGrouped && j.Mark == AnyMark && !j.Semicolons && !j.marks[Comma]:
		j.note(c, "is text; if its points or spaces separate thousands, give --decimal-mark comma")
		return asText(), nil
	}
	if mark == Comma && e.traits&hasFraction != 0 && j.Mark == AnyMark {
		j.note(c, "is read with a decimal comma")
	}
	r := Reading{Type: e.fittingType(), class: Number, mark: mark, respell: e.traits&respelled != 0}
	r.Needs = types.NumericOf(max(e.whole+e.needed, 1), e.needed)
	if given && c.Given.Rep() == types.RepInt && e.traits&(hasFraction|hasExponent|bareExponent) != 0 {
		r.respell, r.whole = true, true
	}
	return r, nil
}

// fittingType returns the fastest type that holds the numbers exactly.
func (e extent) fittingType() types.Type {
	switch small := e.whole+e.scale <= bigintDigits; {
	case e.traits&notFinite != 0:
	case e.traits&(hasFraction|hasExponent|beyondBigint) == 0:
		return types.Of(types.Int8)
	case small:
		return types.NumericOf(bigintDigits, e.scale)
	case e.traits&hasExponent != 0 && e.digits <= doubleDigits && e.whole <= maxExponent:
		return types.Of(types.Float8)
	}
	return types.Of(types.Numeric)
}

func (j *judge) decideDate(c *Column, given bool) (Reading, error) {
	d := &c.Tally.dates
	order, possible, doubtful := j.Order, d.possible(), d.doubtful()
	switch {
	case given && d.unread.found(): // PostgreSQL might take it, with the month first
		return Reading{}, sqlerr.New(sqlerr.InvalidDatetimeFormat, "column %s has %v, which cannot be read as a date", c.Name, d.unread)
	case order != AnyOrder && d.refuted[order].found():
		return Reading{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, "column %s has %v, which is no date in the order %v", c.Name, d.refuted[order], order)
	case order != AnyOrder:
	case len(possible) == 0 && given:
		return Reading{}, ambiguous(c, "its dates %v and %v differ in their order", d.refuted[DMY], d.refuted[MDY])
	case len(possible) == 0:
		j.note(c, "is text because its dates %v and %v differ in their order", d.refuted[DMY], d.refuted[MDY])
		return asText(), nil
	case !doubtful.found():
		order = possible[0]
	case !d.undotted && possible[0] == DMY:
		order = DMY
		j.note(c, "is read with the day first, as dates with points are written; --date-order names another order")
	case len(j.orders) == 1 && slices.Contains(possible, j.orders[0]):
		order = j.orders[0]
		j.note(c, "is read in the order %v, like the other dates", order)
	default:
		var choices []string
		for _, order := range possible {
			choices = append(choices, "--date-order "+order.String())
		}
		return Reading{}, ambiguous(c, "no date shows the order of day, month and year in %v", doubtful).
			WithHint("Give %s.", strings.Join(choices, " or "))
	}
	r := Reading{Type: types.Of(types.Date), Needs: types.Of(types.Date), class: Date, order: order, respell: d.respelled}
	switch {
	case d.zoned.found() && d.local.found() && !given:
		j.note(c, "is text because %v has a time zone and %v has none", d.zoned, d.local)
		return asText(), nil
	case d.zoned.found():
		r.Type, r.Needs = types.Of(types.TimestampTZ), types.Of(types.TimestampTZ)
	case d.timed.found():
		r.Type, r.Needs = types.Of(types.Timestamp), types.Of(types.Timestamp)
	case d.local.found():
		r.Type = types.Of(types.Timestamp)
	}
	if d.shortYear.found() {
		j.note(c, "has years of two digits, which are read as %d to %d", pivotYear, pivotYear+99)
	}
	return r, nil
}
