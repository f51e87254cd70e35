package gf2_test

import (
	"fmt"
	"log"

	"github.com/privamp/privamp/gf2"
)

func ExampleMatrix_Solve() {
	// x₀ + x₁ = 1, x₁ + x₂ = 0 and x₂ = 1.
	m := gf2.Identity(3)
	m.SetBit(0, 1, 1)
	m.SetBit(1, 2, 1)
	y, err := gf2.ParseVector("101")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Solve(y))
	// Output: 011 <nil>
}

func ExamplePoly() {
	aes := gf2.NewPoly(8, 4, 3, 1, 0)
	_, remainder, _ := gf2.NewPoly(9).DivMod(aes)
	fmt.Println(aes.Irreducible(), remainder)
	// Output: true x^5 + x^4 + x^2 + x
}
