// Command amplify turns a partly leaked key into a shorter pad that is almost perfectly secret.
// Run `amplify --help` for its use.
package main

import "github.com/privamp/privamp/cmd/amplify/internal/cli"

func main() { cli.Main() }
