(* Takeuchi's function three ways: tupled, curried, and returning by exception. *)
let c=ref 0;;
let rec tak(x,y,z)=
  incr c;
  if y>=x then z else tak(tak(x-1,y,z),tak(y-1,z,x),tak(z-1,x,y));;

let rec tarai x y z=
  if x<=y then y else tarai(tarai(x-1)y z)(tarai(y-1)z x)(tarai(z-1)x y);;

exception R of int;;
let rec xtak(x,y,z)=
  if y>=x then raise(R z) else xtak(v(x-1,y,z),v(y-1,z,x),v(z-1,x,y))
and v(x,y,z)=try xtak(x,y,z) with R n->n;;

let pr s n=print_string s;print_string" = ";print_int n;print_newline();;
let rec go=function
    []->()
  | (x,y,z as t)::l->
      begin c:=0;pr"tak"(tak t);pr"calls" !c;
        if x<13 then pr"xtak"(v t);
        if x<9 or y=z then pr"tarai"(tarai x y z)
      end;go l;;
go[3,2,1;8,4,0;12,8,3;16,11,6];;
