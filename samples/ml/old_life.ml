(* Conway's life on sorted lists of live cells. *)
let lt((a:int),(b:int))(c,d)=a<c or a=c & b<d;;
let rec add=function
    [],l|l,[]->l
  | ((p,m)::r as a),((q,n)::s as b)->
      if lt p q then (p,m)::add(r,b)
      else if lt q p then (q,n)::add(a,s)
      else (p,m+n)::add(r,s);;
let rec mv(i,j)=function []->[]|((x,y),n)::l->((x+i,y+j),n)::mv(i,j)l;;
let blur(i,j)l=add(mv(-i,-j)l,add(l,mv(i,j)l));;

(* Each cell weighs 2 in its 3x3 block, less 1 on itself. *)
let step g=
  let w n=List.map(function p->p,n)g in
  let rec f=function []->[]|(p,(5|6|7))::l->p::f l|_::l->f l in
  f(add(w(-1),blur(1,0)(blur(0,1)(w 2))));;
let rec gen=function 0,g->g|n,g->gen(n-1,step g);;

let show g=
  let a,b,c,d=List.fold_left(fun(a,b,c,d)(x,y)->min a x,max b x,min c y,max d y)(99,-99,99,-99)g in
  print_int(List.length g);print_string" cells from ";
  print_int a;print_char ',';print_int c;print_newline();
  for x=a to b do
    for y=c to d do print_string(if List.mem(x,y)g then "#" else ".") done;
    print_newline()
  done;;

exception Period of int;;
let period g=
  try let h=ref g in
    for i=1 to 10 do h:=step !h;if !h=g then raise(Period i) done;0
  with Period i->i;;

let glider=[0,1;1,2;2,0;2,1;2,2] and r=[0,1;0,2;1,0;1,1;2,1];;
show(gen(20,glider));show(gen(40,r));;
List.iter(function g->print_int(period g);print_newline())
  [[0,0;0,1;1,0;1,1];[0,0;0,1;0,2];glider];;
