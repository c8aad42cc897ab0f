using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The derivatives of one slot that some shapes depend on.</summary>
[Flags]
internal enum Derivatives
{
    None = 0,

    /// <summary>The value or the gradient.</summary>
    Low = 1,
    Second = 2,
    Third = 4,
}

/// <summary>
/// The arithmetic of a residual for one sequence of rows on a tape. Most forms write the same sequence at every point,
/// so a plan is made once and serves four points at a time. It goes forwards to find the trial shapes of the state, and
/// then backwards, to hand what multiplies each test shape down to the derivatives.
/// </summary>
internal sealed class ResidualPlan
{
    private readonly long[] keys;
    private readonly Step[] forwards;
    private readonly Step[] terms;
    private readonly Step[] backwards;

    /// <summary>The plan for what one lane of a tape holds.</summary>
    public ResidualPlan(ShapeTape tape, int lane)
    {
        var end = tape.FirstOfPoint;
        while (KeyAt(end).Kind != RowKind.End)
            end++;
        keys = new long[end + 1 - tape.FirstOfPoint];
        for (var index = 0; index < keys.Length; index++)
            keys[index] = tape[tape.FirstOfPoint + index].Keys[lane];

        var isTrial = new bool[end];
        var isTest = new bool[end];
        List<Step> trialSteps = [],
            termSteps = [],
            testSteps = [];
        for (var row = end - 1; row >= tape.FirstMade; row--)
        {
            var key = KeyAt(row);
            if (Math.Max(key.First, key.Second) >= row)
                throw ShapeTape.KeptShape();
            var step = new Step(row, key.First, key.Second);
            if (key.Kind == RowKind.Term)
            {
                isTrial[key.First] = true;
                isTest[key.Second] = true;
                termSteps.Add(step);
            }
            else
            {
                Follow(step, row, key, isTrial, trialSteps);
                Follow(step, row, key, isTest, testSteps);
            }
        }

        trialSteps.Reverse();
        forwards = [.. trialSteps];
        terms = [.. termSteps];
        backwards = [.. testSteps];
        Trial = BySlot(tape, isTrial);
        Test = BySlot(tape, isTest);

        TapeKey KeyAt(int row) => new(tape[row].Keys[lane]);
    }

    /// <summary>For each slot, the derivatives of the state that <see cref="Run"/> reads.</summary>
    public Derivatives[] Trial { get; }

    /// <summary>For each slot, the derivatives that <see cref="Run"/> gives a flux.</summary>
    public Derivatives[] Test { get; }

    /// <summary>All bits set in the lanes that hold this plan's sequence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<long> Matches(ShapeTape tape)
    {
        var matches = Vector256<long>.AllBitsSet;
        ref var row = ref tape[tape.FirstOfPoint];
        foreach (var key in keys)
        {
            matches &= Vector256.Equals(row.Keys, Vector256.Create(key));
            row = ref Unsafe.Add(ref row, 1);
        }

        return matches;
    }

    /// <summary>
    /// Turns the values of the derivatives into their fluxes, which are zero outside the given lanes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ShapeTape tape, Vector256<double> lanes)
    {
        ref var start = ref tape[0];
        foreach (ref readonly var step in forwards.AsSpan())
        {
            ref var row = ref At(ref start, step.Row);
            var second = row.SecondFactor * At(ref start, step.Second).Value;
            row.Value = Simd.MultiplyAdd(row.FirstFactor, At(ref start, step.First).Value, second);
        }

        var weights = tape[tape.FirstOfPoint + keys.Length - 1].FirstFactor;
        foreach (ref readonly var step in terms.AsSpan())
        {
            var coefficient = weights * At(ref start, step.Row).FirstFactor;
            At(ref start, step.Second).Flux -= (coefficient * At(ref start, step.First).Value) & lanes;
        }

        // Other lanes may hold any factors, even ones that are not finite.
        foreach (ref readonly var step in backwards.AsSpan())
        {
            ref var row = ref At(ref start, step.Row);
            var flux = row.Flux;
            row.Flux = default;
            At(ref start, step.First).Flux += (row.FirstFactor * flux) & lanes;
            At(ref start, step.Second).Flux += (row.SecondFactor * flux) & lanes;
        }
    }

    private static void Follow(Step step, int row, TapeKey key, bool[] isNeeded, List<Step> steps)
    {
        if (!isNeeded[row])
            return;
        isNeeded[key.First] = true;
        isNeeded[key.Second] = true;
        steps.Add(step);
    }

    private static Derivatives[] BySlot(ShapeTape tape, bool[] isNeeded)
    {
        var needs = new Derivatives[tape.Slots];
        for (var slot = 0; slot < needs.Length; slot++)
        {
            var first = tape.FirstRowOf(slot);
            for (var derivative = 0; first + derivative < tape.FirstRowOf(slot + 1); derivative++)
            {
                if (isNeeded[first + derivative])
                    needs[slot] |= derivative switch
                    {
                        < Jet.Derivatives / 2 => Derivatives.Low,
                        < Jet.Derivatives => Derivatives.Second,
                        _ => Derivatives.Third,
                    };
            }
        }

        return needs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref TapeRow At(ref TapeRow start, nint bytes) => ref Unsafe.AddByteOffset(ref start, bytes);

    /// <summary>A row and the two that it refers to, as offsets in bytes, which spares a product at each use.</summary>
    private readonly struct Step(int row, int first, int second)
    {
        public readonly nint Row = (nint)row * Unsafe.SizeOf<TapeRow>();
        public readonly nint First = (nint)first * Unsafe.SizeOf<TapeRow>();
        public readonly nint Second = (nint)second * Unsafe.SizeOf<TapeRow>();
    }
}
