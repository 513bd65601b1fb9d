// Package cost holds the benchmarks of `make bench`. Each compares its cases within one run, in turns, and reports ratios.
package cost
