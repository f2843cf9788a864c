(* The executable checker of the barcode of an image over Z2: section 11 of the specification. *)
From Coq Require Import Arith Bool List NArith QArith.
From Homcert Require Import Sparse Checker Pixels Points Frame Cubical Grey Cancel Grid Steps Reading.
Import ListNotations.
Local Open Scope N_scope.

(* Each step comes with the degrees that it mirrors. *)
Record barcode_certificate := BarcodeCertificate {
  image : grey_image;
  max_degree : option N;
  stop_at : option Q;
  prominence : option Q;
  barcode_steps : list (step * list N);
  bars : list (list (N * N));
  claimed_peaks : option N }.

Inductive barcode_verdict := TrueBars (peaks : option N) | FalseBars (broken : rule) (step_number : option N).

Definition occurrences (l : list (N * N)) : table N :=
  fold_left (fun t '(birth, death) => let p := At 0 birth death in assign 0 t p (N.succ (look_up 0 t p))) l Leaf.

Definition same_bars (these those : list (N * N)) : bool :=
  let here := occurrences these in
  let there := occurrences those in
  forallb (fun '(birth, death) => look_up 0 here (At 0 birth death) =? look_up 0 there (At 0 birth death))
          (rev_append these those).

Definition of_degree (k : nat) (all : list (nat * (N * N))) : list (N * N) :=
  image_of snd (those (fun bar => fst bar =? k)%nat all).

Section Checker.
Variable c : barcode_certificate.
Local Notation g := (image c).

Definition grid_degrees : nat := match grey_size g with Flat _ _ => 3 | Stack _ _ _ => 4 end.

Definition claimed_degrees : nat :=
  match max_degree c with
  | Some most => N.to_nat (N.min (N.succ most) (N.of_nat grid_degrees))
  | None => grid_degrees
  end.

Definition check_claim_of (all : list (nat * (N * N))) : barcode_verdict :=
  require (length (bars c) =? claimed_degrees)%nat &&
          forallb (fun k => same_bars (nth k (bars c) []) (of_degree k all)) (seq 0 claimed_degrees)
    else FalseBars Claim None;
  let peaks := option_map (fun P => count_peaks g P (nth 0 (bars c) [])) (prominence c) in
  match claimed_peaks c, peaks with
  | Some claimed, Some count => require claimed =? count else FalseBars Claim None; TrueBars peaks
  | Some _, None => FalseBars Claim None
  | None, _ => TrueBars peaks
  end.

Definition check_barcode : barcode_verdict :=
  require falling (grey_order g) (grey_levels g) else FalseBars Order None;
  require match stop_at c with Some T => forallb (is_in (grey_order g) T) (grey_levels g) | None => true end
    else FalseBars Recipe None;
  let in_lines := grid_in_lines g in
  let cells := even_first in_lines in
  let place := places cells in
  let last := never g in
  let rank := fetch 0 (numbered 0 (image_of (rank_below g last) cells)) in
  let degree := fetch O (numbered O (image_of degree_of cells)) in
  match all_steps rank degree (Nat.min (S claimed_degrees) grid_degrees) claimed_degrees
                  (fun _ => swept_pairs rank in_lines place) (barcode_steps c) (first_stage cells place) with
  | Stopped broken number => FalseBars broken (Some number)
  | Reached C =>
      match all_bars rank degree last C with Fails broken => FalseBars broken None | Gives all => check_claim_of all end
  end.

End Checker.
