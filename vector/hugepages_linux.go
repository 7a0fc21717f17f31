package vector

import "syscall"

const hugePage = 2 << 20

// adviseHugePages asks for huge pages behind a large block, which spares its random reads the TLB misses.
// It is only advice, so a refusal does not matter.
func adviseHugePages(b []byte) {
	if len(b) >= hugePage {
		_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE)
	}
}
