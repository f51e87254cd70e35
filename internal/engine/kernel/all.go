package kernel

// All returns every tier, whether or not it can run here, slowest first.
func All() []Tier {
	var tiers []Tier
	for t := range tierCount {
		tiers = append(tiers, t)
	}
	return tiers
}
