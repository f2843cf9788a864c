(* What is computed from the levels: their order, and which bars are peaks (section 11.7). *)
From Coq Require Import Bool List NArith QArith.
From Homcert Require Import Sparse Points Frame Grey.
Import ListNotations.

Fixpoint falling (o : order) (levels : list Q) : bool :=
  match levels with
  | a :: (b :: _) as later => if Qle_bool (height o a) (height o b) then false else falling o later
  | _ => true
  end.

Definition stays_high (prominence top h : Q) : bool := Qle_bool top h || negb (Qle_bool prominence (top - h)).

Definition level_table (g : grey_image) : trie (option Q) := numbered None (image_of Some (grey_levels g)).

Definition count_peaks (g : grey_image) (prominence : Q) (bars : list (N * N)) : N :=
  let levels := level_table g in
  let is_peak bar :=
    match fetch None levels (key (fst bar)), fetch None levels (key (snd bar)) with
    | Some birth, Some death => negb (stays_high prominence (height (grey_order g) birth) (height (grey_order g) death))
    | Some _, None => true
    | None, _ => false
    end in
  tally (those is_peak bars).
