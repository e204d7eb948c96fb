(* Making change by backtracking with exceptions, and counting the ways with a table. *)
exception No;;
let rec pay=function
    _,0->[]
  | [],_->raise No
  | (c,k)::l,n->
      if k=0 or c>n then pay(l,n)
      else try c::pay((c,k-1)::l,n-c) with No->pay(l,n);;

let rec ways(l,n)=match l with
    []->if n=0 then 1 else 0
  | c::r->if n<0 then 0 else ways(l,n-c)+ways(r,n);;
let table(l,n)=
  let t=Array.make(n+1)0 in
  t.(0)<-1;
  List.iter(function c->for i=c to n do t.(i)<-t.(i)+t.(i-c) done)l;
  t.(n);;

let till=[50,2;20,4;7,3;5,2;2,1];;
let show n=
  print_int n;print_string" =";
  begin try List.iter(function c->print_char ' ';print_int c)(pay(till,n))
  with No->print_string" impossible" end;
  print_newline();;
List.iter show[3;11;60;83;131;212;213];;
let k=ref 0 in
for n=1 to 220 do try ignore(pay(till,n)) with No->incr k done;
print_int !k;print_string" sums cannot be paid\n";;
let l=[50;25;10;5;1] in
if ways(l,100)=table(l,100) & table(l,0)=1 then begin
  print_int(table(l,100));print_char ' ';print_int(table(l,5000));print_newline()
end;;
