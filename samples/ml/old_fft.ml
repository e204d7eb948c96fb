(* A radix-2 FFT in place: finds three tones, then transforms back. *)
let pi=4.0*.atan 1.0;;
let swap(a,i,j)=let t=a.(i) in a.(i)<-a.(j);a.(j)<-t;;
let rec rev(i,r,n)=if n=1 then r else rev(i lsr 1,r lsl 1 lor(i land 1),n/2);;

let fft(x,y,s)=
  let n=Array.length x in
  for i=0 to n-1 do
    let j=rev(i,0,n) in if i<j then begin swap(x,i,j);swap(y,i,j) end
  done;
  let h=ref 1 in
  while !h<n do
    for k=0 to !h-1 do
      let a=s*.pi*.float k/.float !h in
      let c=cos a and d=sin a and p=ref k in
      while !p<n do
        let i= !p in let j=i+ !h in
        let u=c*.x.(j)-.d*.y.(j) and v=c*.y.(j)+.d*.x.(j) in
        x.(j)<-x.(i)-.u;y.(j)<-y.(i)-.v;
        x.(i)<-x.(i)+.u;y.(i)<-y.(i)+.v;
        p:=j+ !h
      done
    done;
    h:=2* !h
  done;;

let test n=
  let f i=let t=2.0*.pi*.float i/.float n in 0.5+.3.0*.sin(5.0*.t)-.1.25*.cos(11.0*.t) in
  let x=Array.init n f and y=Array.make n 0.0 and e=ref 0.0 in
  fft(x,y,-1.0);
  print_int n;print_char ':';
  for k=0 to n/2 do
    let m=sqrt(x.(k)*.x.(k)+.y.(k)*.y.(k))/.float n in
    if m>1e-6 then Printf.printf" %d=%.4f" k m
  done;
  fft(x,y,1.0);
  for i=0 to n-1 do e:= !e+.abs_float(x.(i)/.float n-.f i)+.abs_float y.(i) done;
  print_string(if !e<1e-6 & !e>=0.0 then " ok\n" else " BAD\n");;
List.iter test[32;128;512];;
