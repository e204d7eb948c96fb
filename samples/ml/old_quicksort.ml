(* Quicksort on an array and on a list, checked against each other. *)
let s=ref 4711;;
let rnd n=s:=(!s*69069+1)land 0x3FFFFFFF;(!s lsr 8)mod n;;

let rec qs(a,l,h)=
  if l<h then begin
    let p:int=a.((l+h)/2) and i=ref l and j=ref h in
    while !i<= !j do
      while a.(!i)<p do incr i done;
      while p<a.(!j) do decr j done;
      if !i<= !j then begin
        let t=a.(!i) in a.(!i)<-a.(!j);a.(!j)<-t;incr i;decr j
      end
    done;
    qs(a,l,!j);qs(a,!i,h)
  end;;

let ql le l=
  let rec q=function
      [],r->r
    | p::l,r->
        let rec cut(u,v)=function
            []->q(u,p::q(v,r))
          | x::t->if le(x,p) then cut(x::u,v)t else cut(u,x::v)t
        in cut([],[])l
  in q(l,[]);;

exception Bad of int;;
let test(n,m)=
  let a=Array.make n 0 and h=ref 0 in
  for i=0 to n-1 do a.(i)<-rnd m done;
  let l=ql(function(x,y)->x<=y)(Array.to_list a) in
  qs(a,0,n-1);
  begin try
    List.iteri(fun i x->
      if x<>a.(i) or i>0 & a.(i-1)>x then raise(Bad i);
      h:=(!h*31+x)mod 1000003)l;
    print_string"sorted "
  with Bad i->print_string"wrong at ";print_int i;print_char ' ' end;
  print_int n;print_char ' ';print_int !h;print_newline();;
List.iter test[0,1;1,9;100,3;2000,100000];;
List.iter print_string(ql(function(x,y)->x>=y)["b ";"end\n";"fig ";"kiwi ";"zinc "]);print_newline();;
