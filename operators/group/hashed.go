package group

import (
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// hashedIndex finds a group by its hash's tag, and then verifies the keys a column at a time.
type hashedIndex struct {
	buckets keys.Buckets
	// hashes has the hash of each group, unless it is too short. Hashes that are fast to compute are not kept up.
	hashes []uint64
	// known, if it is set, has the hashes of the next batch.
	known []uint64
	// settled says that the last batch had few new groups.
	settled   bool
	hasher    *keys.Hasher
	comparers []*keys.Comparer
	verified  vector.Bitmap

	missedHashes []uint64
	missedGroups []uint32
}

// hashesFast reports whether keys are hashed faster than a hash is stored and fetched.
func hashesFast(keyTypes []types.Type) bool {
	return !slices.ContainsFunc(keyTypes, func(t types.Type) bool { return t.Rep() != types.RepInt })
}

func (x *index) hash(b *vector.Batch) []uint64 {
	if x.hasher == nil {
		columns := make([]int, len(x.types))
		for i := range columns {
			columns[i] = i
		}
		x.hasher = keys.NewHasher(x.run, x.types, columns)
	}
	return x.hasher.Hash(b)
}

// hashesOf returns the hashes of the batch that is being mapped.
func (x *index) hashesOf(b *vector.Batch) []uint64 {
	if x.known != nil {
		return x.known
	}
	return x.hash(b)
}

// storedHashes returns the hash of each group.
func (x *index) storedHashes() []uint64 {
	if len(x.hashes) < x.Keys.N {
		x.hashes = vector.Grow(x.run.Memory, x.hashes, x.Keys.N)
		x.eachStored(func(b *vector.Batch, first int) { copy(x.hashes[first:], x.hash(b)) })
	}
	return x.hashes
}

// growHashed makes room for at least n groups.
func (x *index) growHashed(n int) {
	hashes := x.storedHashes()
	vector.Free(x.run.Memory, x.buckets)
	x.buckets = nil
	x.buckets = keys.NewBuckets(x.run.Memory, max(n+n/2, x.expected+n-x.Keys.N))
	group := uint32(0)
	for chunk := range slices.Chunk(hashes, vector.BatchRows) {
		x.run.Kernels.PrefetchBuckets(x.buckets, chunk)
		for _, hash := range chunk {
			x.buckets.Add(hash, group)
			group++
		}
	}
}

func (x *index) dropHashed() {
	vector.Free(x.run.Memory, x.buckets)
	vector.Free(x.run.Memory, x.hashes)
	x.buckets, x.hashes = nil, nil
}

func (x *index) mapHashed(b *vector.Batch) {
	hashes := x.hashesOf(b)
	if x.settled {
		x.probe(hashes)
	} else {
		x.fresh = x.fresh[:x.run.Kernels.ClaimBuckets(x.groups, x.fresh[:b.N], x.buckets, hashes, uint32(x.Keys.N))]
	}
	x.settled = len(x.fresh) < b.N/4
	x.storeHashed(b, x.fresh, hashes)
	if len(x.fresh) == b.N || x.verify(b) {
		return
	}
	for row := range b.N {
		if !x.verified.Has(row) {
			x.groups[row] = x.resolve(b, row, hashes)
		}
	}
}

// probe is kernels.ClaimBuckets for when few rows start a group: it writes nothing for the others.
func (x *index) probe(hashes []uint64) {
	k := x.run.Kernels
	k.ProbeBuckets(x.groups, x.buckets, hashes)
	x.missing = vector.Ones(x.missing, len(hashes))
	k.Range32(x.missing, x.groups, kernels.Miss, kernels.Miss)
	n := k.Count(x.missing)
	if n == 0 {
		return
	}
	x.list.SetMask(0, len(hashes), x.missing, n)
	rows := x.list.List()
	x.missedHashes, x.missedGroups = vector.Resize(x.missedHashes, n), vector.Resize(x.missedGroups, n)
	for i, row := range rows {
		x.missedHashes[i] = hashes[row]
	}
	x.fresh = x.fresh[:k.ClaimBuckets(x.missedGroups, x.fresh[:n], x.buckets, x.missedHashes, uint32(x.Keys.N))]
	for i, row := range rows {
		x.groups[row] = x.missedGroups[i]
	}
	for i, missed := range x.fresh {
		x.fresh[i] = rows[missed]
	}
}

func (x *index) storeHashed(b *vector.Batch, rows []uint32, hashes []uint64) {
	had := x.Keys.N
	if x.store(b, rows); hashesFast(x.types) {
		return
	}
	x.hashes = vector.Grow(x.run.Memory, x.hashes, x.Keys.N)
	for i, row := range rows {
		x.hashes[had+i] = hashes[row]
	}
}

// verify compares each row's keys with its group's, and reports whether all are the same.
func (x *index) verify(b *vector.Batch) bool {
	x.verified = vector.Ones(x.verified, b.N)
	x.list.SetList(x.groups)
	for i, column := range x.Keys.Columns {
		if i == len(x.comparers) {
			x.comparers = append(x.comparers, keys.NewComparer(x.run.Kernels, x.types[i]))
		}
		column.Read(&x.piece, x.list)
		x.comparers[i].Same(x.verified, b.Col(i), &x.piece)
	}
	return x.run.Kernels.Count(x.verified) == b.N
}

// resolve finds the group of a row that only shares a tag with the one it got, comparing whole keys along its path.
func (x *index) resolve(b *vector.Batch, row int, hashes []uint64) uint32 {
	hash := hashes[row]
	for c := x.buckets.Start(hash); ; c++ {
		tag, group := x.buckets.At(c)
		if *tag == 0 {
			*tag, *group = kernels.Tag(hash), uint32(x.Keys.N)
			x.fresh = append(x.fresh, uint32(row))
			x.storeHashed(b, x.fresh[len(x.fresh)-1:], hashes)
			return *group
		}
		if *tag == kernels.Tag(hash) && x.isKeyOf(b, row, int(*group)) {
			return *group
		}
	}
}

func (x *index) isKeyOf(b *vector.Batch, row, group int) bool {
	for i, t := range x.types {
		mine, theirs := b.Col(i).Value(t, row), x.Keys.Columns[i].Value(t, group)
		if mine.Null != theirs.Null || !mine.Null && types.Compare(t, mine, theirs) != 0 {
			return false
		}
	}
	return true
}
