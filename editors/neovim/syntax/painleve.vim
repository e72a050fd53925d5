" Syntax of equation files. The server's semantic tokens then tell the kinds of names apart.
if exists('b:current_syntax')
  finish
endif

syntax match painleveOperator /!=\|[-+*/^=|−·×≠]/
syntax match painleveNumber /\d\+\(\.\d*\)\?\|\.\d\+\|[⁰¹²³⁴⁵⁶⁷⁸⁹]\+/
" A name is matched whole, so that the digit of `g2` is no number and the `sn` of `asn(` no function.
syntax match painleveName /[[:lower:][:upper:]][[:lower:][:upper:]0-9]*\(_\([xyzt]\+\>\)\@![[:lower:][:upper:]0-9]\+\)*/
syntax match painleveDerivative /['′″‴∂]\+\|_[xyzt]\+\>\|_{[0-9xyzt, ]*[xyzt]}/
syntax match painleveConstant /I\>/
syntax match painleveFunction /\v(exp|log|ln|sqrt|(a|arc)?(sin|cos|tan)h?|(cot|sec|csc)h?|abs|conj|diff|wpp?|[scd]n)\ze\s*\(/
syntax match painleveClaim /\<where\>/
syntax match painleveClaim /\v^\s*\zs(solution|subequation|integral|lax|transformation)>/
syntax match painleveDeclaration /\v^\s*\zs(unknowns|complex|functions|sequences|parameters|let|assume|option|pairs|hamiltonian|family|without|manifold)>/
syntax match painleveHeader /^\s*\zsequation\>/ nextgroup=painleveTitle skipwhite
syntax match painleveTitle /[^# \t][^#]*/ contained
syntax match painleveComment /#.*/ contains=@Spell

highlight default link painleveOperator Operator
highlight default link painleveNumber Number
highlight default link painleveDerivative Special
highlight default link painleveConstant Constant
highlight default link painleveFunction Function
highlight default link painleveClaim Statement
highlight default link painleveDeclaration Keyword
highlight default link painleveHeader Keyword
highlight default link painleveTitle Title
highlight default link painleveComment Comment

let b:current_syntax = 'painleve'
