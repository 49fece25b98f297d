# Runs the R calls of docs/from-r.md, and writes what they give to r_page.json. Needs MASS and jsonlite.
page <- paste(readLines("docs/from-r.md", encoding = "UTF-8"), collapse = "\n")
captured <- function(pattern) {
  found <- regmatches(page, gregexpr(pattern, page, perl = TRUE))[[1]]
  sub(pattern, "\\1", found, perl = TRUE)
}
calls <- c(captured("(?s)```r\n(.*?)\n```"), captured("\\| `([^`\n]+)` \\| `[^`\n]+` \\|"))
run <- function(code) I(as.numeric(suppressMessages(eval(parse(text = code), globalenv()))))
jsonlite::write_json(sapply(calls, run, simplify = FALSE), "tests/cases/r_page.json", digits = I(9))
