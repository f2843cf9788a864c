(* The executable checker: a chain of explicit steps over Z2. *)
From Coq Require Import Arith Bool List NArith.
From Homcert Require Import Sparse.
Import ListNotations.

Definition matrices := list (list entry).  (* one for each degree *)

Record complex := Complex { cells : list N; boundary : matrices }.
Record step := Step { result : complex; step_f : matrices; step_g : matrices; step_h : matrices }.
Record certificate := Certificate { first : complex; steps : list step; claimed_betti : list N }.

Inductive rule :=
  | Shape | DD | D'D' | FD | DG | FG | Homotopy | FH | HG | HH | NormalForm | Claim.

(* A rule that belongs to no step has no step number. *)
Inductive verdict := Verified | Rejected (broken : rule) (step_number : option N).

Definition cells_in (C : complex) (k : nat) : N := nth k (cells C) 0%N.
Definition degrees (C : complex) : nat := length (cells C).

Definition shaped (count : nat) (rows columns : nat -> N) (M : matrices) : bool :=
  (length M =? count) &&
  forallb (fun k => fits (rows k) (columns k) (nth k M [])) (seq 0 count).

Definition complex_shaped (C : complex) : bool :=
  shaped (degrees C - 1) (cells_in C) (fun k => cells_in C (S k)) (boundary C).

Definition step_shaped (C : complex) (s : step) : bool :=
  (degrees (result s) =? degrees C) && complex_shaped (result s) &&
  shaped (degrees C) (cells_in (result s)) (cells_in C) (step_f s) &&
  shaped (degrees C) (cells_in C) (cells_in (result s)) (step_g s) &&
  shaped (degrees C - 1) (fun k => cells_in C (S k)) (cells_in C) (step_h s).

Definition in_degree (loaded : list (trie chain)) (k : nat) : operator :=
  get [] (nth k loaded Leaf).

(* Whether, for every k, A k is zero on the cells of C of degree shift + k. *)
Definition zero_on (C : complex) (shift : nat) (A : nat -> operator) : bool :=
  forallb (fun k => vanishes (cells_in C (shift + k)) (A k)) (seq 0 (degrees C)).

Local Infix "+" := sum.
Local Infix "*" := product.
Local Notation "'require' test 'else' failure ; rest" := (if test then rest else failure)
  (at level 200, test at level 100, failure at level 10, right associativity).

Definition squares_to_zero (C : complex) : bool :=
  let d := in_degree (map load (boundary C)) in zero_on C 2 (fun k => d k * d (S k)).

(* The first identity that fails. Over Z2, A = B is A + B = 0. *)
Definition broken_identity (C C' : complex) (d d' f g h : nat -> operator) : option rule :=
  let hd k := match k with O => fun _ => [] | S below => h below * d below end in
  require squares_to_zero C' else Some D'D';
  require zero_on C 1 (fun k => f k * d k + d' k * f (S k)) else Some FD;
  require zero_on C' 1 (fun k => d k * g (S k) + g k * d' k) else Some DG;
  require zero_on C' 0 (fun k => f k * g k + identity) else Some FG;
  require zero_on C 0 (fun k => g k * f k + d k * h k + hd k + identity) else Some Homotopy;
  require zero_on C 0 (fun k => f (S k) * h k) else Some FH;
  require zero_on C' 0 (fun k => h k * g k) else Some HG;
  require zero_on C 0 (fun k => h (S k) * h k) else Some HH;
  None.

Definition broken_rule (C : complex) (s : step) : option rule :=
  let loaded M := in_degree (map load M) in
  require step_shaped C s else Some Shape;
  broken_identity C (result s) (loaded (boundary C)) (loaded (boundary (result s)))
                  (loaded (step_f s)) (loaded (step_g s)) (loaded (step_h s)).

Definition check_claim (C : complex) (betti : list N) : verdict :=
  require zero_on C 1 (in_degree (map load (boundary C))) else Rejected NormalForm None;
  require list_eq_dec N.eq_dec (cells C) betti else Rejected Claim None;
  Verified.

Fixpoint check_steps (number : N) (C : complex) (rest : list step) (betti : list N) : verdict :=
  match rest with
  | [] => check_claim C betti
  | s :: later =>
      match broken_rule C s with
      | Some broken => Rejected broken (Some number)
      | None => check_steps (N.succ number) (result s) later betti
      end
  end.

Definition check (c : certificate) : verdict :=
  require complex_shaped (first c) else Rejected Shape None;
  require squares_to_zero (first c) else Rejected DD None;
  check_steps 0 (first c) (steps c) (claimed_betti c).
