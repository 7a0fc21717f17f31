package txn

import (
	"context"

	"github.com/simdsrv/simdsrv/catalog"
)

// Cluster returns the newest committed version, with the transaction's own changes to roles. No snapshot
// holds roles, so that a right ends as soon as that is committed.
func (tx *Tx) Cluster() *catalog.Cluster {
	if tx.roles != nil {
		return tx.store.Committed().WithRolesOf(tx.roles)
	}
	return tx.store.Committed()
}

// LockRoles gets the right to change roles, which one transaction of all databases has at a time.
func (tx *Tx) LockRoles(ctx context.Context, patience Patience) error {
	return tx.hold(ctx, lockKey{Object: Object{kind: rolesObject}}, Exclusive, patience)
}

// PutRoles replaces all roles by those of a version that was made from Cluster after LockRoles.
func (tx *Tx) PutRoles(c *catalog.Cluster) { tx.roles = new(catalog.Cluster).WithRolesOf(c) }
