package kernels

import "github.com/klauspost/cpuid/v2"

// Best returns the highest tier that this CPU and its operating system can run.
func Best() Tier {
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT):
		return Portable
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL):
		return AVX2
	}
	return AVX512
}

// accelerate installs the assembly of each tier up to that of s, so that a tier inherits what it does not replace.
func (s *Set) accelerate() {
	if s.tier >= AVX2 {
		s.installAVX2()
	}
	if s.tier >= AVX512 {
		s.installAVX512()
	}
}
