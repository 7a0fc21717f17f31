package roles

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
)

func TestRights(t *testing.T) {
	c := WithBuiltIn(&catalog.Cluster{}).
		WithRole(&catalog.Role{OID: 1, Name: "admins", Superuser: true}).
		WithRole(&catalog.Role{OID: 2, Name: "staff", MemberOf: []string{"admins", Readers}}).
		WithRole(&catalog.Role{OID: 3, Name: "ann", MemberOf: []string{"admins", "staff"}}).
		WithRole(&catalog.Role{OID: 4, Name: "bob", MemberOf: []string{"admins"}})
	for user, want := range map[User]Rights{
		{OwnerOID, Owner}: Everything, {guestOID, "bob"}: Everything, {3, "ann"}: ReadData, {4, "bob"}: ReadCatalog, {5, "ann"}: ReadCatalog,
	} {
		if got := user.Rights(c); got != want {
			t.Errorf("%v has rights %d, want %d", user, got, want)
		}
	}
}

func TestVerifiers(t *testing.T) {
	hashed, err := verifierOf("secret")
	if c, ok := Credentials(hashed); err != nil || !ok || c.Iters != Iterations || len(c.Salt) != SaltBytes {
		t.Fatalf("got %q, %v", hashed, err)
	}
	for password, kept := range map[string]bool{
		hashed: true, "": true, "secret": false, "\x07": false, hashed[:len(hashed)-4]: false, strings.Replace(hashed, "$4096", "$0", 1): false,
	} {
		if got, err := verifierOf(password); err != nil || got == password != kept || got == hashed && !kept {
			t.Errorf("%q became %q, %v", password, got, err)
		}
	}
}
