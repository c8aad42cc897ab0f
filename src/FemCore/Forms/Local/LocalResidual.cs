using System.Numerics;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Evaluates l(v) − a(u, v) on one cell or facet from the field u at the quadrature points, four points at a time. No
/// matrix is formed, so this is quick, and free of the round-off in a matrix's entries.
/// </summary>
internal sealed class LocalResidual
{
    // A form that branches in more ways than this has some of its plans made again.
    private const int MostPlans = 32;

    private readonly ShapeTape tape;
    private readonly ResidualSlot[] slots;
    private readonly List<ResidualPlan> plans = [];
    private ResidualPlan? latest;

    public LocalResidual(Walker walker, FunctionSpace space, Field? state)
    {
        tape = walker.Tape;
        slots = new ResidualSlot[tape.Slots];
        for (var slot = 0; slot < slots.Length; slot++)
            slots[slot] = new ResidualSlot(walker, slot, space, state);
    }

    /// <summary>The largest number that has been added to a residual, which tells how large its round-off is.</summary>
    public double LargestTerm { get; private set; }

    /// <summary>If set, each dof collects the largest term of each of its cells and facets.</summary>
    public double[]? TermSizes { get; init; }

    /// <summary>
    /// Evaluates the terms that a group's points have written on the tape. Points at which the form took the same
    /// branches go together.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int group, int points)
    {
        var pending = Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)points));
        while (pending.ExtractMostSignificantBits() is not 0 and var bits)
        {
            var lane = BitOperations.TrailingZeroCount(bits);
            var matches = latest?.Matches(tape) ?? default;
            if ((matches.ExtractMostSignificantBits() >> lane & 1) == 0)
            {
                latest = PlanFor(lane);
                continue;
            }

            var plan = latest!;
            for (var slot = 0; slot < slots.Length; slot++)
                slots[slot].SetValues(group, plan.Trial[slot]);
            plan.Run(tape, matches.AsDouble() & pending.AsDouble());
            pending = Vector256.AndNot(pending, matches);
            for (var slot = 0; slot < slots.Length; slot++)
            {
                if (plan.Test[slot] != Derivatives.None)
                    slots[slot].Test(group, plan.Test[slot]);
            }
        }
    }

    /// <summary>Adds what has been evaluated on the present cell or facet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(double[] residual)
    {
        foreach (var slot in slots)
            LargestTerm = double.MaxNative(LargestTerm, slot.AddTo(residual, TermSizes));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ResidualPlan PlanFor(int lane)
    {
        foreach (var known in plans)
        {
            if (known.Matches(tape)[lane] != 0)
                return known;
        }

        if (plans.Count == MostPlans)
            plans.Clear();
        plans.Add(new ResidualPlan(tape, lane));
        return plans[^1];
    }
}
