(* All the pixels of an image, and tables of what is computed on them, for running. *)
From Coq Require Import Bool List NArith.
From Homcert Require Import Sparse Pixels Points.
Import ListNotations.
Local Open Scope N_scope.

(* The numbers below n, ascending. *)
Definition below (n : N) : list N := snd (N.iter n (fun '(i, l) => (N.pred i, N.pred i :: l)) (n, [])).

Definition sides (size : image_size) : point :=
  match size with Flat height width => At 1 height width | Stack depth height width => At depth height width end.

Definition is_inside (size : image_size) (p : point) : bool :=
  (z_of p <? z_of (sides size)) && (y_of p <? y_of (sides size)) && (x_of p <? x_of (sides size)).

Definition mask_where (size : image_size) (c : connectivity) (test : point -> bool) : mask :=
  let ys := below (y_of (sides size)) in
  let xs := below (x_of (sides size)) in
  let slice z := image_of (fun y => image_of (fun x => test (At z y x)) xs) ys in
  Mask c match size with Flat _ _ => Plane (slice 0) | Stack depth _ _ => Volume (image_of slice (below depth)) end.

Definition pixels_where (size : image_size) (test : point -> bool) : list point := pixels (mask_where size Full test).

Definition tabulate {A} (default : A) (f : point -> A) (l : list point) : table A :=
  fold_left (fun t p => assign default t p (f p)) l Leaf.

(* The member of a list with number i is stored under the key of i. *)
Definition numbered {A} (default : A) (l : list A) : trie A :=
  fold_numbered (fun i a t => alter default (fun _ => a) t (key i)) 0 l Leaf.
