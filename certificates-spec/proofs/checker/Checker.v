(* The executable checker of a complex that is given as matrices: a chain of steps over Z2. *)
From Coq Require Import Arith Bool List NArith.
From Homcert Require Import Sparse Flow Compact.
From Homcert Require Export Complex.
Import ListNotations.

Record explicit_step :=
  ExplicitStep { result : complex; step_f : matrices; step_g : matrices; step_h : matrices }.

(* An empty list of cell counts is an absent one. *)
Inductive step :=
  | Explicit (maps : explicit_step) (field : option (list pairs))
  | Compact (field : list pairs) (counts : list N)
  | Sweep (counts : list N).

Record certificate := Certificate { first : complex; steps : list step; claimed_betti : list N }.

Inductive rule :=
  | Shape | DD | D'D' | FD | DG | FG | Homotopy | FH | HG | HH | Field | Nilpotency | Inverse
  | NormalForm | Claim | Order | Filtration | Recipe | Source.

(* A rule that belongs to no step has no step number. *)
Inductive verdict := Verified | Rejected (broken : rule) (step_number : option N).

Definition step_shaped (C : complex) (s : explicit_step) : bool :=
  (degrees (result s) =? degrees C) && complex_shaped (result s) &&
  shaped (degrees C) (cells_in (result s)) (cells_in C) (step_f s) &&
  shaped (degrees C) (cells_in C) (cells_in (result s)) (step_g s) &&
  shaped (degrees C - 1) (fun k => cells_in C (S k)) (cells_in C) (step_h s).

Definition field_shaped (C : complex) (field : list pairs) : bool := length field =? degrees C - 1.

Local Infix "+" := sum.
Local Infix "*" := product.
Notation "'require' test 'else' failure ; rest" := (if test then rest else failure)
  (at level 200, test at level 100, failure at level 10, right associativity).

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

Definition broken_field (C : complex) (d h : nat -> operator) (field : list pairs) : option rule :=
  match derive false C d field with
  | NoField => Some Field
  | ClosedPath => Some Nilpotency
  | Derived _ =>
      require all_degrees_of C (fun k => inverts (cells_in C k) (d k) (h k) (pairs_in field k))
        else Some Inverse;
      None
  end.

Definition broken_rule (C : complex) (s : explicit_step) (field : option (list pairs)) : option rule :=
  let loaded M := in_degree (map load M) in
  require step_shaped C s else Some Shape;
  require match field with Some listed => field_shaped C listed | None => true end else Some Shape;
  let d := loaded (boundary C) in
  let h := loaded (step_h s) in
  match broken_identity C (result s) d (loaded (boundary (result s))) (loaded (step_f s)) (loaded (step_g s)) h with
  | Some broken => Some broken
  | None => match field with Some listed => broken_field C d h listed | None => None end
  end.

Inductive outcome := Broken (broken : rule) | Reduced (next : complex).

Definition compact_step (C : complex) (field : list pairs) (counts : list N) : outcome :=
  require field_shaped C field else Broken Shape;
  match derive true C (in_degree (map load (boundary C))) field with
  | NoField => Broken Field
  | ClosedPath => Broken Nilpotency
  | Derived C' =>
      require complex_shaped C' else Broken Shape;
      match counts with
      | [] => Reduced C'
      | _ => require list_eq_dec N.eq_dec (cells C') counts else Broken Shape; Reduced C'
      end
  end.

(* Only an image has a sweep. Its checker lists the pairs before it comes here. *)
Definition take_step (C : complex) (s : step) : outcome :=
  match s with
  | Explicit maps field =>
      match broken_rule C maps field with Some broken => Broken broken | None => Reduced (result maps) end
  | Compact field counts => compact_step C field counts
  | Sweep _ => Broken Field
  end.

Definition check_claim (C : complex) (betti : list N) : verdict :=
  require zero_on C 1 (in_degree (map load (boundary C))) else Rejected NormalForm None;
  require list_eq_dec N.eq_dec (cells C) betti else Rejected Claim None;
  Verified.

Fixpoint check_steps (number : N) (C : complex) (rest : list step) (betti : list N) : verdict :=
  match rest with
  | [] => check_claim C betti
  | s :: later =>
      match take_step C s with
      | Broken broken => Rejected broken (Some number)
      | Reduced C' => check_steps (N.succ number) C' later betti
      end
  end.

Definition check (c : certificate) : verdict :=
  require complex_shaped (first c) else Rejected Shape None;
  require squares_to_zero (first c) else Rejected DD None;
  check_steps 0 (first c) (steps c) (claimed_betti c).
