(* Lists and tables of points, for running. No function here recurses deeper than a number has
   bits, other than by tail calls: the standard library's map, filter and length would. *)
From Coq Require Import List NArith.
From Homcert Require Import Sparse Pixels.
Import ListNotations.
Local Open Scope N_scope.

Section Lists.
Context {A B : Type}.

Fixpoint fold_numbered (f : N -> A -> B -> B) (i : N) (l : list A) (so_far : B) : B :=
  match l with [] => so_far | a :: rest => fold_numbered f (N.succ i) rest (f i a so_far) end.

Definition tally (l : list A) : N := fold_left (fun n _ => N.succ n) l 0.

Definition image_of (f : A -> B) (l : list A) : list B := rev' (fold_left (fun r a => f a :: r) l []).

(* The members of l that pass the test, in reverse, in front of another list. *)
Definition push_those (test : A -> bool) (l others : list A) : list A :=
  fold_left (fun r a => if test a then a :: r else r) l others.

Definition those (test : A -> bool) (l : list A) : list A := rev' (push_those test l []).

End Lists.

(* The lists f 0 a0, f 1 a1 and so on, joined, from the last member to the first. *)
Definition collect_backwards {A B} (f : N -> A -> list B) (l : list A) : list B :=
  fold_numbered (fun i a => rev_append (f i a)) 0 l [].

Definition collect {A B} (f : N -> A -> list B) (l : list A) : list B := rev' (collect_backwards f l).

(* The foreground, in the order of (z, y, x). *)
Definition pixels (m : mask) : list point :=
  collect (fun z => collect (fun y => collect (fun x (on : bool) => if on then [At z y x] else [])))
          (slices m).

Inductive axis := AlongZ | AlongY | AlongX.

Definition coordinate (a : axis) (p : point) : N :=
  match a with AlongZ => z_of p | AlongY => y_of p | AlongX => x_of p end.

Definition move (f : N -> N) (a : axis) (p : point) : point :=
  let (z, y, x) := p in
  match a with AlongZ => At (f z) y x | AlongY => At z (f y) x | AlongX => At z y (f x) end.

Definition lexicographic (p q : point) : comparison :=
  match z_of p ?= z_of q with
  | Eq => match y_of p ?= y_of q with Eq => x_of p ?= x_of q | other => other end
  | other => other
  end.

(* The union of two ascending lists, after the reverse of a third. *)
Fixpoint union_after (l : list point) : list point -> list point -> list point :=
  fix with_l r passed :=
    match l, r with
    | [], rest | rest, [] => rev_append passed rest
    | p :: l', q :: r' =>
        match lexicographic p q with
        | Lt => union_after l' r (p :: passed)
        | Eq => union_after l' r' (p :: passed)
        | Gt => with_l r' (q :: passed)
        end
    end.

(* A trie for each axis, so that the points of one row stay close in memory. *)
Definition table (A : Type) := trie (trie (trie A)).

Definition look_up {A} (default : A) (t : table A) (p : point) : A :=
  get default (get Leaf (get Leaf t (key (z_of p))) (key (y_of p))) (key (x_of p)).

Definition assign {A} (default : A) (t : table A) (p : point) (value : A) : table A :=
  let in_row row := update default (fun _ => value) row (key (x_of p)) in
  update Leaf (fun slice => update Leaf in_row slice (key (y_of p))) t (key (z_of p)).

(* The place of each point in a list. *)
Definition places (l : list point) : table N := fold_numbered (fun i c t => assign 0 t c i) 0 l Leaf.

Definition set_of (l : list point) : table bool := fold_left (fun t p => assign false t p true) l Leaf.
Definition member : table bool -> point -> bool := look_up false.
