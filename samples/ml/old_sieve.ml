(* Primes by sieving lists and by sieving a stream of closures. *)
let rec upto(a,b)=if a>b then [] else a::upto(a+1,b);;
let rec keep p=function []->[]|x::l->if p x then x::keep p l else keep p l;;
let primes n=
  let rec f=function
      p::l when p*p<=n->p::f(keep(function x->x mod p<>0)l)
    | l->l
  in f(upto(2,n));;

type 'a str=S of 'a*(unit->'a str);;
let rec from n=S(n,function()->from(n+1));;
let rec drop(p,S(x,k))=if x mod p=0 then drop(p,k()) else S(x,function()->drop(p,k()));;
let rec sift(S(p,k))=S(p,function()->sift(drop(p,k())));;
let rec agree=function
    0,_,_->true
  | n,x::l,S(y,k)->x=y & agree(n-1,l,k())
  | _->false;;

let rec it f a=function []->a|x::l->it f(f(a,x))l;;
let rec twins=function a::(b::_ as l)->(if b-a=2 then 1 else 0)+twins l|_->0;;
let pr(s,n)=print_string s;print_int n;print_newline();;
let l=primes 3000;;
pr("count ",it(function(n,_)->n+1)0 l);
pr("sum ",it(function(n,x)->n+x)0 l);
pr("last ",it snd 0 l);
pr("twins ",twins l);;
print_string(if agree(100,l,sift(from 2)) then "agree\n" else "differ\n");;
