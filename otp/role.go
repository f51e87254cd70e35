package otp

import (
	"encoding/json"
	"fmt"

	"github.com/privamp/privamp/internal/diag"
)

// A Role says which lane a party sends in. The two parties must have different ones.
type Role uint8

// The two roles. The zero value is neither.
const (
	First Role = 1 + iota
	Second
)

// String returns "first" or "second".
func (r Role) String() string {
	switch r {
	case First:
		return "first"
	case Second:
		return "second"
	}
	return fmt.Sprintf("Role(%d)", uint8(r))
}

// MarshalText returns the role's name.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the name of either role, or of the zero value.
func (r *Role) UnmarshalText(name []byte) error {
	for _, role := range []Role{0, First, Second} {
		if role.String() == string(name) {
			*r = role
			return nil
		}
	}
	return diag.Errorf(ErrInvalid, "no role is named %q; choose first or second", name)
}

// UnmarshalJSON reads a role's name or its number.
func (r *Role) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*uint8)(r)) == nil {
		return nil
	}
	var name string
	if err := json.Unmarshal(data, &name); err != nil {
		return err
	}
	return r.UnmarshalText([]byte(name))
}
