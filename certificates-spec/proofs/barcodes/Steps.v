(* The steps of a barcode's certificate: from their numbers of cells to the names of Cancel.v.
   Soundness needs nothing from this translation, since `cancel` checks whatever pairs it is given. *)
From Coq Require Import Arith Bool List NArith.
From Homcert Require Import Sparse Flow Compact Checker Points Frame Cancel.
Import ListNotations.

Section Steps.
Variables (rank : positive -> N) (degree : positive -> nat).

(* The complex has `size` degrees, and the claim has `claimed` of them: as many, or one fewer (section 11.9). *)
Variables (size claimed : nat).

Definition by_degree (C : stage) : list (list positive) :=
  map (fun k => those (fun c => degree c =? k) (live C)) (seq 0 size).

Definition has_cells (C : stage) (counts : list N) : bool :=
  match counts with [] => true | _ => if list_eq_dec N.eq_dec (map tally (by_degree C)) counts then true else false end.

Definition named (lower upper : list positive) (listed : pairs) : checked named_pairs :=
  let rows := tally lower in
  let columns := tally upper in
  require forallb (fun p => (fst p <? rows) && (snd p <? columns))%N listed else Fails Field;
  let sources := numbered xH lower in
  let targets := numbered xH upper in
  Gives (image_of (fun p => (fetch xH sources (key (fst p)), fetch xH targets (key (snd p)))) listed).

(* From the top degree down, which is the order that makes any choice of mirrored degrees sound. *)
Fixpoint cancel_from (k : nat) (cells : list (list positive)) (field : list pairs) (mirror : list N) (C : stage) :=
  match field with
  | [] => Gives C
  | [] :: above => cancel_from (S k) cells above mirror C
  | listed :: above =>
      obtain here from named (nth k cells []) (nth (S k) cells []) listed;
      obtain smaller from cancel_from (S k) cells above mirror C;
      cancel rank degree (existsb (N.eqb (N.of_nat k)) mirror) here smaller
  end.

(* As section 5.1 would have it, for the identities of an explicit step. *)
Definition as_matrices (C : stage) : complex :=
  let cells := by_degree C in
  let number := fold_left (fun t l => fold_numbered (fun i c t => alter xH (fun _ => key i) t c) 0 l t) cells Leaf in
  Complex (map tally cells) (map (entries_of (fun c => image_of (fetch xH number) (faces C c))) (tl cells)).

Definition same_complex (C C' : complex) : bool :=
  let d := in_degree (map load (boundary C)) in
  let d' := in_degree (map load (boundary C')) in
  if list_eq_dec N.eq_dec (cells C) (cells C') then zero_on C 1 (fun k => sum (d k) (d' k)) else false.

Definition filtered_step (s : step) (mirror : list N) (C : stage) : checked stage :=
  match s with
  | Compact field counts =>
      require (length field =? size - 1) && forallb (fun k => k <? N.of_nat (size - 1))%N mirror else Fails Shape;
      obtain C' from cancel_from 0 (by_degree C) field mirror C;
      require has_cells C' counts else Fails Shape;
      Gives (cut degree claimed (negb (existsb (N.eqb (N.of_nat (claimed - 1))) mirror)) C')
  | Explicit maps (Some field) =>
      match broken_rule (as_matrices C) maps (Some field) with
      | Some broken => Fails broken
      | None =>
          obtain C' from cancel_from 0 (by_degree C) field [] C;
          require same_complex (as_matrices C') (result maps) else Fails Filtration;
          Gives C'
      end
  | Explicit _ None => Fails Shape
  | Sweep _ => Fails Field
  end.

Inductive progress := Stopped (broken : rule) (step_number : N) | Reached (C : stage).

Fixpoint filtered_steps (number : N) (rest : list (step * list N)) (C : stage) : progress :=
  match rest with
  | [] => Reached C
  | (s, mirror) :: later =>
      match filtered_step s mirror C with
      | Fails broken => Stopped broken number
      | Gives C' => filtered_steps (N.succ number) later C'
      end
  end.

(* The sweep is no short cut here. Its pairs are listed, and checked like those of any step. *)
Definition all_steps (sweep : unit -> named_pairs) (listed : list (step * list N)) (C : stage) : progress :=
  match listed with
  | (Sweep counts, _) :: later =>
      match cancel rank degree false (sweep tt) C with
      | Fails broken => Stopped broken 0
      | Gives swept =>
          let C' := cut degree claimed false swept in
          require has_cells C' counts else Stopped Shape 0; filtered_steps 1 later C'
      end
  | _ => filtered_steps 0 listed (cut degree claimed false C)
  end.

End Steps.
