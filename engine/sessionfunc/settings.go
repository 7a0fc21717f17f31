package sessionfunc

import (
	"strings"

	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func settingFunctions() []*functions.Function {
	get := func(args ...types.Kind) *functions.Function {
		return &functions.Function{
			Name: "current_setting", Args: functions.Args(args...), Result: types.Of(types.Text), Volatility: functions.Stable, Eval: currentSetting,
		}
	}
	set := volatile("set_config", types.Text, setConfig, types.Text, types.Text, types.Bool)
	set.AcceptsNull = true
	return []*functions.Function{get(types.Text), get(types.Text, types.Bool), set}
}

func currentSetting(c *functions.Call) error {
	s, name, missingOK := statementOf(c), vector.Values[string](c.Args[0]), flagOf(c, 1, false)
	s.Session.mu.Lock()
	defer s.Session.mu.Unlock()
	return functions.Each(c, func(row int) (string, error) {
		_, text, err := s.Settings.Show(name[row])
		if err == nil || !missingOK(row) {
			return text, err
		}
		c.Out.SetNull(row)
		return "", nil
	})
}

func setConfig(c *functions.Call) error {
	s, isLocal := statementOf(c), flagOf(c, 2, false)
	name, value := vector.Values[string](c.Args[0]), vector.Values[string](c.Args[1])
	s.Session.mu.Lock()
	defer s.Session.mu.Unlock()
	return functions.Each(c, func(row int) (string, error) {
		if c.Args[0].IsNull(row) {
			return "", sqlerr.New(sqlerr.NullValueNotAllowed, "SET requires parameter name")
		}
		// The copies keep a table's text from staying in memory for the sake of one value.
		name, text, reset, local := strings.Clone(name[row]), strings.Clone(value[row]), c.Args[1].IsNull(row), isLocal(row)
		assign := func(state *settings.State) error {
			if reset {
				return state.Reset(name, local)
			}
			return state.Set(name, text, local)
		}
		if err := assign(&s.Settings); err != nil {
			return "", err
		}
		c.Env.Memory.Charge(int64(len(name) + len(text) + assignmentBytes))
		s.assigned = append(s.assigned, assign)
		_, shown, err := s.Settings.Show(name)
		return shown, err
	})
}

// assignmentBytes is about the memory that a pending assignment takes beside its text.
const assignmentBytes = 64

// Apply makes, in a session's settings, the changes that the statement has made in its copy since the last call.
func (s *Statement) Apply(state *settings.State) error {
	s.Session.mu.Lock()
	assigned := s.assigned
	s.assigned = nil
	s.Session.mu.Unlock()
	for _, assign := range assigned {
		if err := assign(state); err != nil {
			return err
		}
	}
	return nil
}
