if exists('b:current_syntax')
  finish
endif

syntax match painlevereportTitle /\%1l.*/
syntax match painlevereportFold /^▸\+ .\{-}\ze\%(  (\|$\)/
syntax match painlevereportGood /^pass\ze:/
syntax match painlevereportBad /^fail\%(\ze:\|s \%(unless\|generically\)\)/
syntax match painlevereportDoubtful /^\%(weak\|conditional\|inconclusive\)\ze:/
syntax match painlevereportCurve /[⠀-⣿●◆]\+/

highlight default link painlevereportTitle Title
highlight default link painlevereportFold Title
highlight default link painlevereportGood DiagnosticOk
highlight default link painlevereportBad DiagnosticError
highlight default link painlevereportDoubtful DiagnosticWarn
highlight default link painlevereportCurve DiagnosticInfo

let b:current_syntax = 'painlevereport'
