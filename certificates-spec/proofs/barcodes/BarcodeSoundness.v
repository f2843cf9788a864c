(* The final theorem on barcodes: when the checker accepts, the bars and the count are true of the grey image. *)
From Coq Require Import NArith Lia.
From Coq Require List QArith.
From mathcomp Require Import all_ssreflect.
From Homcert Require Import Sparse Dense Checker Pixels Points PointFacts Frame FloodFill ObjectCount Grey.
From Homcert Require Import Cancel Named CancelSoundness Grid GridComplex ObjectBars Steps Reading Hills PeakCount.
From Homcert Require Import BarcodeChecker.
Set Implicit Arguments.
Unset Strict Implicit.

Section Steps.
Variables (rank : positive -> N) (degree : positive -> nat) (size claimed k s t total : nat).
Hypotheses (in_order : s <= t) (wanted : k < claimed).
Local Notation sound := (stands_for rank degree k s t total).

Lemma cancel_from_sound j cells field mirror C C' :
  sound C -> cancel_from rank degree j cells field mirror C = Gives C' -> sound C'.
Proof.
move=> before; elim: field j C' => [|[|pair listed] above IH] j C'; cbn [cancel_from]; [by case=> <- | exact: IH |].
case: (named _ _ _) => // here; case earlier: (cancel_from _ _ _ _ _ _ _) => [//|smaller].
exact: (cancel_sound in_order (IH _ _ earlier)).
Qed.

Lemma filtered_steps_sound rest number C C' :
  sound C -> filtered_steps rank degree size claimed number rest C = Reached C' -> sound C'.
Proof.
elim: rest number C => [|[step mirror] rest IH] number C before /=; first by case=> <-.
case taken: (filtered_step _ _ _ _ _ _ _) => [//|next]; apply: IH.
case: step taken => [maps [field|]|field counts|] //; rewrite /filtered_step.
  case: (broken_rule _ _ _) => //; case cancelled: (cancel_from _ _ _ _ _ _ _) => [//|smaller].
  by case: ifP => // _ [<-]; apply: cancel_from_sound cancelled.
case: ifP => // _; case cancelled: (cancel_from _ _ _ _ _ _ _) => [//|smaller].
by case: ifP => // _ [<-]; apply/(cut_sound _ wanted)/(cancel_from_sound before cancelled).
Qed.

Lemma all_steps_sound sweep listed C C' :
  sound C -> all_steps rank degree size claimed sweep listed C = Reached C' -> sound C'.
Proof.
move=> before; rewrite /all_steps.
case: listed => [|[[maps field|field counts|counts] mirror] later]; try exact/filtered_steps_sound/(cut_sound _ wanted).
case swept: (cancel _ _ _ _ _) => [//|smaller]; case: ifP => // _.
exact/filtered_steps_sound/(cut_sound _ wanted)/(cancel_sound in_order before swept).
Qed.

End Steps.

Lemma same_bars_sound these those : same_bars these those -> perm_eq these those.
Proof.
have counted l bar : N.to_nat (look_up N0 (occurrences l) (At 0 bar.1 bar.2)) = count_mem bar l.
  case: bar => b d; elim/last_ind: l => // l [b' d'] IH.
  rewrite -cats1 count_cat -IH /occurrences List.fold_left_app [List.fold_left _ [:: _] _]/= look_up_assign.
  case: point_eq_dec => [[-> ->]|other]; first by rewrite N2Nat.inj_succ /= eqxx addn1.
  rewrite /=; suff /negbTE -> : (b', d') != (b, d) by rewrite !addn0.
  by apply/eqP => -[same same']; case: other; rewrite same same'.
move/allP => same; apply/allP => -[b d] listed; rewrite /= -!counted; apply/eqP; congr N.to_nat.
by apply/eqP/(same (b, d)); rewrite rev_appendE mem_cat mem_rev -mem_cat.
Qed.

Lemma how_many_count A (test : pred A) l : how_many test l = count test l.
Proof. exact: size_filter. Qed.

Lemma level_table_sound g r : fetch None (level_table g) (key r) = if is_level g r then Some (level_at g r) else None.
Proof.
rewrite -{1}[r]N2Nat.id fetch_numbered image_ofE /is_level ltb_ltn Nat2N.id /level_at nthE.
by case: ltnP => ?; [apply: nth_map | rewrite nth_default ?size_map].
Qed.

Lemma count_peaks_sound g P l : N.to_nat (count_peaks g P l) = how_many (is_peak g P) l.
Proof.
rewrite /count_peaks tally_length Nat2N.id those_filter; congr length; apply: List.filter_ext => bar.
by rewrite !level_table_sound /is_peak; do 2 case: is_level.
Qed.

Section Soundness.
Variables (c : barcode_certificate) (peaks : option N).
Hypothesis accepted : check_barcode c = TrueBars peaks.
Local Notation g := (image c).
Local Notation bars_in k := (List.nth k (bars c) [::]).

Let checks : exists sweep C all,
  [/\ falling (grey_order g) (grey_levels g),
      all_steps (rank_table g) (degree_table g) (Nat.min (claimed_degrees c).+1 (grid_degrees c)) (claimed_degrees c)
                sweep (barcode_steps c) (first_stage (grid_cells g) (places (grid_cells g))) = Reached C,
      all_bars (rank_table g) (degree_table g) (never g) C = Gives all
    & check_claim_of c all = TrueBars peaks].
Proof.
move: accepted; rewrite /check_barcode; do 2 case: ifP => // ?.
case steps: (all_steps _ _ _ _ _ _ _) => [//|C]; case ended: (all_bars _ _ _ _) => [//|all] claim.
by do 3 eexists; split; [|exact: steps | exact: ended |].
Qed.

Let claim_checked all : check_claim_of c all = TrueBars peaks ->
  [/\ size (bars c) = claimed_degrees c, forall k, k < size (bars c) -> perm_eq (bars_in k) (of_degree k all),
      peaks = omap (fun P => count_peaks g P (bars_in 0)) (prominence c)
    & claimed_peaks c = None \/ claimed_peaks c = peaks].
Proof.
rewrite /check_claim_of; case: ifP => // /andP [/PeanoNat.Nat.eqb_eq sized /allP same] counted.
have [-> ?] : peaks = omap (fun P => count_peaks g P (bars_in 0)) (prominence c) /\
              (claimed_peaks c = None \/ claimed_peaks c = peaks).
  case: (claimed_peaks c) (prominence c) counted => [n|] [P|] //=; first case: N.eqb_spec => // ->;
    by case=> <-; auto.
by split=> // k; rewrite [size _]sized => ?; apply/same_bars_sound/same; rewrite mem_iota.
Qed.

Lemma bars_give_persistence k (s t : N) : k < size (bars c) -> (s <= t < never g)%num ->
  image_persistence g k (N.to_nat s) (N.to_nat t) = count (fun bar => (bar.1 <=? s) && (t <? bar.2))%num (bars_in k).
Proof.
have [sweep [C [all [_ steps ended /claim_checked [sized same _ _]]]]] := checks.
move=> wanted [/N.leb_le + /N.ltb_lt]; rewrite leb_leq ltb_ltn => in_order early.
rewrite (permP (same k wanted)) /of_degree image_ofE thoseE count_map count_filter; rewrite sized in wanted.
rewrite -(all_bars_sound in_order early (all_steps_sound in_order wanted (first_stage_stands _ _ _ _) steps) ended).
by apply: eq_count => bar; rewrite /= andbC leb_leq ltb_ltn.
Qed.

Theorem barcode_checker_sound :
  [/\ forall T, number_of_objects (grey_connectivity g) (in_mask g T) (count (alive g T) (bars_in 0)),
      forall k s t, k < size (bars c) -> (s <= t < never g)%num ->
        image_persistence g k (N.to_nat s) (N.to_nat t) =
        count (fun bar => (bar.1 <=? s) && (t <? bar.2))%num (bars_in k),
      forall n, peaks = Some n -> exists2 P, prominence c = Some P & number_of_peaks g P (N.to_nat n)
    & claimed_peaks c = None \/ claimed_peaks c = peaks].
Proof.
have [sweep [C [all [in_order _ _ /claim_checked [sized _ counted agrees]]]]] := checks.
have some : 0 < size (bars c).
  by apply/ltP; rewrite sized /claimed_degrees /grid_degrees; case: max_degree; case: grey_size => *; lia.
have counts s t : (s <= t < never g)%num ->
    how_many (fun bar => (bar.1 <=? s) && (t <? bar.2))%num (bars_in 0) =
    how_many (List.existsb (fun p => rank_of g p <=? s)%num) (objects_of (mask_up_to g t)).
  by move=> [? ?]; rewrite !how_many_count -bars_give_persistence // persistence_counts_objects.
split=> // [T||n]; [by rewrite -how_many_count; apply: alive_bars_count_objects | exact: bars_give_persistence |].
rewrite counted; case: (prominence c) => // P [<-]; exists P => //.
by rewrite count_peaks_sound; apply: long_bars_count_peaks.
Qed.

End Soundness.
