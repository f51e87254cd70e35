// Tiers prints the kernel tiers that this CPU and this build can run, one to a line and slowest first.
// With -all it prints every tier that exists.
package main

import (
	"flag"
	"fmt"

	"github.com/privamp/privamp/internal/engine/kernel"
)

func main() {
	all := flag.Bool("all", false, "print every tier, whether or not it can run")
	flag.Parse()
	tiers := kernel.Available()
	if *all {
		tiers = kernel.All()
	}
	for _, tier := range tiers {
		fmt.Println(tier)
	}
}
