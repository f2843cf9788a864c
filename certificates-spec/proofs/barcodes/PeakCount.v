(* Bars that count the objects between any two ranks also count the objects at each threshold, and the peaks. *)
From Coq Require Import ssreflect Bool List NArith QArith Lia.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Objects FloodFill Grey Grid Reading Hills.
Import ListNotations.
Local Open Scope N_scope.

Definition how_many {A} (test : A -> bool) (l : list A) : nat := length (filter test l).

Lemma how_many_none {A} (test : A -> bool) l : (forall a, test a = false) -> how_many test l = O.
Proof. by move=> none; elim: l => // a l; rewrite /how_many /= none. Qed.

(* One earliest pixel of each object whose earliest have the rank s. *)
Lemma earliest_pixels c inside (rank : point -> N) s objects
    (earliest := fun p => rank p = s /\ forall q, connected c inside p q -> s <= rank q) :
  Forall (is_object c inside) objects -> NoDup (concat objects) -> exists tops,
  (length tops + how_many (existsb (fun p => rank p <? s)%N) objects =
   how_many (existsb (fun p => rank p <? N.succ s)%N) objects)%nat /\
  NoDup tops /\ (forall top, In top tops -> In top (concat objects) /\ earliest top) /\
  forall p, In p (concat objects) -> earliest p -> exists! top, In top tops /\ connected c inside top p.
Proof.
elim=> [|object rest whole wholes IH] /=; first by exists []; repeat split=> //; constructor.
case/NoDup_append => _ [/IH [tops [counted [distinct [sound cover]]]] apart]; rewrite /how_many /= in counted *.
have elsewhere top p : In top tops -> In p object -> ~ connected c inside top p.
  by case/sound => there _ here /connected_sym /(object_of whole here) /apart.
case older: (existsb _ object); last case newer: (existsb _ object); last first.
- exists tops; do 2 split=> //; split=> [top /sound|p]; rewrite in_app_iff; first tauto.
  case=> [here [same _]|/cover //]; move/not_true_iff_false: newer => [].
  by apply/existsb_exists; exists p; rewrite N.ltb_lt; split=> //; lia.
- have /existsb_exists [new [here /N.ltb_lt early]] := newer.
  have late q : In q object -> s <= rank q.
    by move=> ?; apply/N.nlt_ge => /N.ltb_lt ?; move/not_true_iff_false: older => []; apply/existsb_exists; exists q.
  exists (new :: tops); split; first by rewrite /= counted.
  split; first by constructor=> // /sound [/(apart new here)].
  split=> [top [<-|/sound]|p]; rewrite in_app_iff; [|tauto|].
    by have := late new here; repeat split; [auto | lia | move=> q /(object_of whole here) /late].
  case=> [there _|there /(cover p there) [top [[? ?] only]]].
    exists new; split=> [|top [[//|old] path]]; last by case: (elsewhere top p).
    by split; [left | apply/(object_of whole here)].
  exists top; split=> [|top' [[<-|?] path]]; [by split=> //; right | | exact: only].
  by move/(object_of whole here)/apart: path.
- have /existsb_exists [old [there /N.ltb_lt early]] := older.
  have -> : existsb (fun p => rank p <? N.succ s) object = true.
    by apply/existsb_exists; exists old; rewrite N.ltb_lt; split=> //; lia.
  exists tops; split; first by rewrite /=; lia.
  split=> //; split=> [top /sound|p]; rewrite in_app_iff; first tauto.
  by case=> [here [_ late]|/cover //]; move/(object_of whole here)/late: there; lia.
Qed.

Section Bars.
Variables (g : grey_image) (bars : list (N * N)).
Hypothesis in_order : falling (grey_order g) (grey_levels g) = true.
Hypothesis counts : forall s t, s <= t < never g ->
  how_many (fun bar => (fst bar <=? s) && (t <? snd bar)) bars =
  how_many (existsb (fun p => rank_of g p <=? s)) (objects_of (mask_up_to g t)).

Let counts_before s t : s <= N.succ t -> t < never g ->
  how_many (fun bar => (fst bar <? s) && (t <? snd bar)) bars =
  how_many (existsb (fun p => rank_of g p <? s)) (objects_of (mask_up_to g t)).
Proof.
case: (N.zero_or_succ s) => [->|[r ->]] ? ?.
  by rewrite !how_many_none // => [[[]]|] //; elim=> //= p l ->; case: rank_of.
have same a : (a <? N.succ r) = (a <=? r) by apply/eq_true_iff_eq; rewrite N.ltb_lt N.leb_le; lia.
etransitivity; [|etransitivity; first apply: (counts r t); first lia]; congr length; apply: filter_ext.
  by move=> bar; rewrite same.
by elim=> //= p l ->; rewrite same.
Qed.

Lemma alive_bars_count_objects T :
  number_of_objects (grey_connectivity g) (in_mask g T) (how_many (alive g T) bars).
Proof.
have [m [bounded cut]] := mask_cutoff g in_order T.
have in_mask_iff p : in_mask g T p <-> in_image (grey_size g) p /\ rank_of g p < m.
  by rewrite -N.ltb_lt -cut andb_true_iff /in_mask /enters /value_at; tauto.
case: (N.zero_or_succ m) => [zero|[t next]].
  exists []; rewrite how_many_none => [bar|]; first by rewrite /alive !cut zero; case: (fst bar).
  by repeat split; try constructor; move=> p /in_mask_iff; lia.
have complete := objects_of_all (mask_up_to g t); exists (objects_of (mask_up_to g t)); split.
  by apply: all_objects_of_same complete => p; rewrite in_mask_iff foreground_where N.leb_le next N.lt_succ_r.
have -> : how_many (alive g T) bars = how_many (fun bar => (fst bar <? m) && (t <? snd bar)) bars.
  congr length; apply: filter_ext => bar; rewrite /alive !cut next; congr andb.
  by do 2 case: N.ltb_spec => // ?; lia.
rewrite counts_before /how_many; try lia.
elim: (proj1 complete) => //= object l /object_inhabited [p [/foreground_where [_ /N.leb_le ?] ?]] _ ->.
suff -> : existsb (fun p => rank_of g p <? m) object = true by [].
by apply/existsb_exists; exists p; rewrite N.ltb_lt; split=> //; lia.
Qed.

Variable P : Q.
Local Notation h r := (height (grey_order g) (level_at g r)).

Definition is_peak (bar : N * N) : bool :=
  is_level g (fst bar) && negb (is_level g (snd bar) && stays_high P (h (fst bar)) (h (snd bar))).

Let peaks_before s := how_many (fun bar => is_peak bar && (fst bar <? s)) bars.

Let peaks_of_one_rank s t : is_foot g P s t ->
  (peaks_before (N.succ s) + how_many (fun bar => (fst bar <? s) && (t <? snd bar))%N bars =
   peaks_before s + how_many (fun bar => (fst bar <? N.succ s) && (t <? snd bar))%N bars)%nat.
Proof.
move=> [between foot]; rewrite /peaks_before /how_many; elim: (bars) => //= -[b d] l; cbn [fst snd].
case: (N.ltb_spec b s) => ?; case: (N.ltb_spec b (N.succ s)) => ?; try lia.
all: rewrite ?andb_true_r ?andb_false_r //=.
  by case: is_peak; case: (t <? d) => /=; lia.
have -> : b = s by lia.
rewrite {3}/is_peak /= foot is_level_never -N.ltb_antisym (proj2 (N.ltb_lt _ _)) /=; first lia.
by case: (t <? d) => /=; lia.
Qed.

Let tops_before s : s <= never g -> exists tops, length tops = peaks_before s /\ NoDup tops /\
  (forall top, In top tops -> is_summit g P top /\ rank_of g top < s) /\
  forall p, is_summit g P p -> rank_of g p < s -> exists! top, In top tops /\ on_hill g P top p.
Proof.
elim/N.peano_ind: s => [_|s IH level].
  exists []; rewrite /peaks_before how_many_none => [[[|?] ?]|]; rewrite ?andb_false_r //.
  by split=> //; split; [constructor | split=> // p _; lia].
have [|old [counted [distinct [sound cover]]]] := IH; first lia.
have [|t foot] := foot_exists g P in_order s; first lia.
have [whole [apart covered]] := objects_of_all (mask_up_to g t).
have [new [counted' [distinct' [sound' cover']]]] := earliest_pixels _ _ (rank_of g) s _ whole apart.
have new_summits top : In top new -> is_summit g P top /\ rank_of g top = s.
  case/sound' => /in_concat [object [/(proj1 (Forall_forall _ _) whole) is_one here]] [same late]; split=> //.
  rewrite -same in foot late; apply/(summit_is_earliest g P in_order foot); split=> //.
  by move/(object_of is_one here)/connected_inside: (here).
have same_rank top p : is_summit g P top -> is_summit g P p -> on_hill g P top p -> rank_of g top = rank_of g p.
  move=> one other /(same_hill g P one other) [same _]; case: one other => [[_ +] _] [[_ +] _].
  rewrite !is_level_never !N.ltb_lt => ? ?.
  by apply: N.le_antisymm; apply/(heights_by_rank g in_order) => //; rewrite same; apply: Qle_refl.
exists (new ++ old); split.
  have := peaks_of_one_rank s t foot; have [? _] := foot; rewrite app_length !counts_before; lia.
split; first by apply/NoDup_append; do 2 split=> //; move=> top /new_summits [_ ?] /sound; lia.
split=> [top /in_app_iff [/new_summits|/sound] [? ?]|p summit early]; try (split=> //; lia).
have [older|same] : rank_of g p < s \/ rank_of g p = s by lia.
  have [top [[? ?] only]] := cover p summit older; exists top; split=> [|top']; rewrite in_app_iff; first tauto.
  by case=> -[/new_summits [one ?] /(same_rank _ _ one summit)|? ?]; [lia | apply: only].
have hill top : In top new -> on_hill g P top p <-> connected (grey_connectivity g) (foreground (mask_up_to g t)) top p.
  by case/new_summits => _ rank; apply: hill_is_object; rewrite rank.
have /summit_is_earliest : is_foot g P (rank_of g p) t by rewrite same.
case/(_ in_order)/proj1/(_ summit) => /covered /cover' + late; rewrite same in late.
case=> // top [[listed path] only]; exists top; split=> [|top']; rewrite in_app_iff.
  by split; [left | apply/hill].
by case=> -[listed' /(hill _ listed') ?|/sound [one ?] /(same_rank _ _ one summit)]; [apply: only | lia].
Qed.

Lemma long_bars_count_peaks : number_of_peaks g P (how_many is_peak bars).
Proof.
have [tops [counted [distinct [sound cover]]]] := tops_before _ (N.le_refl _); exists tops; split.
  rewrite counted; congr length; apply: filter_ext => bar.
  by rewrite /is_peak is_level_never; case: (_ <? _); rewrite ?andb_true_r.
split=> //; split=> [|p summit]; first by apply/Forall_forall => top /sound [].
by apply: cover => //; case: summit => -[_]; rewrite is_level_never N.ltb_lt.
Qed.

End Bars.
