(* The n queens: all solutions counted with lists, the first found with arrays. *)
let rec ok(q,d)=function
    []->true
  | p::l->p<>q & p-q<>d & q-p<>d & ok(q,d+1)l;;

let count n=
  let rec row(k,l)=if k=n then 1 else col(k,l,1,0)
  and col(k,l,q,s)=
    if q>n then s
    else col(k,l,q+1,if ok(q,1)l then s+row(k+1,q::l) else s)
  in row(0,[]);;

exception Done;;
let first n=
  let b=Array.make n 0 and c=Array.make n false
  and u=Array.make(2*n)false and d=Array.make(2*n)false in
  let set(i,j,v)=c.(j)<-v;u.(i+j)<-v;d.(n+i-j)<-v in
  let rec t i=
    if i=n then raise Done;
    for j=0 to n-1 do
      if not(c.(j) or u.(i+j) or d.(n+i-j)) then
        begin b.(i)<-j;set(i,j,true);t(i+1);set(i,j,false) end
    done in
  try t 0;print_string"none\n" with Done->
    for i=0 to n-1 do
      for j=0 to n-1 do print_char(if b.(i)=j then 'Q' else '.') done;
      print_newline()
    done;;

for n=1 to 8 do print_int(count n);print_char ' ' done;print_newline();;
first 3;first 10;;
