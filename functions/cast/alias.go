package cast

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// addAliases lets regclass and its like convert as OID does, which must have been added.
func (m conversions) addAliases() {
	for alias := types.RegClass; alias.IsAlias(); alias++ {
		m.add(types.OID, alias, conversion{})
		m.add(alias, types.OID, conversion{})
		for _, k := range []types.Kind{types.Int2, types.Int4, types.Int8} {
			m.add(k, alias, m[[2]types.Kind{k, types.OID}])
			if back, ok := m[[2]types.Kind{types.OID, k}]; ok {
				m.add(alias, k, back)
			}
		}
	}
	m.add(types.RegProc, types.RegProcedure, conversion{})
	m.add(types.RegProcedure, types.RegProc, conversion{})
	for _, k := range []types.Kind{types.Text, types.Varchar} {
		m.add(k, types.RegClass, fromText(types.Of(types.RegClass), functions.Implicit))
	}
}
