module github.com/privamp/privamp/compare

go 1.26.0
