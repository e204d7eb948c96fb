(* Innermost term rewriting: Peano arithmetic, and normal forms in a free group. *)
type term=V of int|T of string*term list;;
exception Clash;;

let rec mtch s=function
    V i,t->(try if List.assoc i s=t then s else raise Clash with Not_found->(i,t)::s)
  | T(f,a),T(g,b)->if f=g then mtchl s(a,b) else raise Clash
  | _->raise Clash
and mtchl s=function
    [],[]->s
  | p::a,t::b->mtchl(mtch s(p,t))(a,b)
  | _->raise Clash;;

let n=ref 0;;
let norm rs=
  let rec ev s=function
      V i->List.assoc i s
    | T(f,a)->top(T(f,List.map(ev s)a),rs)
  and top=function
      t,[]->t
    | t,(l,r)::q->try let s=mtch[](l,t) in incr n;ev s r with Clash->top(t,q)
  in ev[];;

let rec pr=function
    V i->print_char '?';print_int i
  | T(f,[])->print_string f
  | T(f,[a;b])->print_char '(';pr a;print_string f;pr b;print_char ')'
  | T(f,l)->List.iter pr l;print_string f;;

let x=V 0 and y=V 1 and z=V 2;;
let k f=T(f,[]) and u f a=T(f,[a]) and b f(p,q)=T(f,[p;q]);;
let o=k"0" and s=u"s" and fa=u"!" and ad=b"+" and mu=b"*";;
let peano=[ad(o,y),y;ad(s x,y),s(ad(x,y));mu(o,y),o;mu(s x,y),ad(y,mu(x,y));
           fa o,s o;fa(s x),mu(s x,fa x)];;
let e=k"e" and i=u"'" and m=b".";;
let group=[m(e,x),x;m(x,e),x;i e,e;i(i x),x;m(i x,x),e;m(x,i x),e;
           m(m(x,y),z),m(x,m(y,z));m(i x,m(x,y)),y;m(x,m(i x,y)),y;i(m(x,y)),m(i y,i x)];;

let rec num=function 0->o|j->s(num(j-1));;
let rec den=function T("s",[t])->1+den t|_->0;;
let steps()=print_string" in ";print_int !n;print_string" steps\n";n:=0;;
List.iter(function t->print_int(den(norm peano t));steps())
  [ad(num 3,num 4);mu(num 7,num 9);fa(num 5)];;
let com(p,q)=m(m(p,q),m(i p,i q)) and p=k"a" and q=k"b" and r=k"c" in
List.iter(function t->pr(norm group t);steps())
  [i(m(p,m(i q,r)));m(com(p,q),com(q,p));com(com(p,q),r);com(m(p,q),i(m(p,q)))];;
