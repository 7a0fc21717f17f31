package statistics

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

type spanSum struct {
	n   int64
	sum types.Span
}

func intervalFunctions() []*functions.Function {
	update := eachValue(func(s *spanSum, packed string) error { return s.merge(&spanSum{1, types.UnpackSpan(packed)}) })
	return []*functions.Function{
		fold[spanSum]{update, (*spanSum).merge, totalSpan}.define("sum", types.Interval, types.Interval),
		fold[spanSum]{update, (*spanSum).merge, meanSpan}.define("avg", types.Interval, types.Interval),
	}
}

func (s *spanSum) merge(other *spanSum) (err error) {
	s.n += other.n
	s.sum, err = s.sum.Add(other.sum)
	return err
}

func totalSpan(_ *functions.Site, s *spanSum) (types.Value, error) {
	return types.Value{Str: s.sum.Pack(), Null: s.n == 0}, nil
}

func meanSpan(_ *functions.Site, s *spanSum) (types.Value, error) {
	mean, err := s.sum.Div(float64(max(s.n, 1)))
	return types.Value{Str: mean.Pack(), Null: s.n == 0}, err
}
