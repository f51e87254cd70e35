package share

import "testing"

// Integer arithmetic gives the exact share for every number of thousandths.
func TestThousandths(t *testing.T) {
	for _, n := range []int{0, 1, 999, 1000, 2000, 123_457} {
		for thousandths := range 1001 {
			x := float64(thousandths) / 1000
			down, up := n*thousandths/1000, (n*thousandths+999)/1000
			if Down(n, x) != down || Up(n, x) != up {
				t.Fatalf("%v of %d is from %d to %d, not %d to %d", x, n, down, up, Down(n, x), Up(n, x))
			}
		}
	}
}
