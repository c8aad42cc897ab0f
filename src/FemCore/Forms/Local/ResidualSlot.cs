using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// One component on one side, in a <see cref="LocalResidual"/>. It puts the state's derivatives on the tape, and tests
/// the basis with the fluxes that come back.
/// </summary>
internal sealed class ResidualSlot
{
    private const int Half = Jet.Derivatives / 2;

    private readonly ShapeTape tape;
    private readonly int firstRow;
    private readonly CellSampler sampler;
    private readonly FunctionSpace space;
    private readonly LagrangeElement element;
    private readonly int firstNode;
    private readonly FieldSamples? state;

    // For each node, with a lane for each point of a group.
    private readonly AlignedArray<Vector256<double>> sums;
    private bool hasSums;

    public ResidualSlot(Walker walker, int slot, FunctionSpace space, Field? state)
    {
        var (side, component) = Math.DivRem(slot, space.Components.Count);
        tape = walker.Tape;
        firstRow = tape.FirstRowOf(slot);
        sampler = walker.Samplers[side];
        this.space = space;
        element = space.Components[component].Element;
        firstNode = space.FirstNodes[component];
        this.state = state is null ? null : new FieldSamples(sampler, state.Components[component]);
        sums = new AlignedArray<Vector256<double>>(element.Count);
    }

    /// <summary>Without a state, the values stay zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetValues(int group, Derivatives wanted)
    {
        if (state is null)
            return;
        if ((wanted & Derivatives.Low) != 0)
            SetHalf(firstRow, state.Low(group));
        if ((wanted & Derivatives.Second) != 0)
            SetHalf(firstRow + Half, state.High(group));
        if ((wanted & Derivatives.Third) != 0)
            SetThirds(group, state.Field);
    }

    /// <summary>Takes the fluxes off the tape, and adds their products with the basis to the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Test(int group, Derivatives given)
    {
        hasSums = true;
        var table = sampler.Points.Table(element);
        ref readonly var frames = ref sampler.Frames(group);
        var low = frames.LowToReference(TakeHalf(firstRow));
        if ((given & Derivatives.Second) != 0)
        {
            var high = TakeHalf(firstRow + Half);
            table.Test(group, isHigh: true, frames.HighToReference(high), sums.Span);
            if (sampler.IsCurved)
                low = frames.Unbent(low, high);
        }

        if ((given & Derivatives.Low) != 0 || sampler.IsCurved)
            table.Test(group, isHigh: false, low, sums.Span);
        if ((given & Derivatives.Third) != 0)
            TestThirds(group);
    }

    /// <summary>Moves the sums of the present cell into a residual, and returns the largest of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddTo(double[] residual, double[]? termSizes)
    {
        if (!hasSums)
            return 0;
        hasSums = false;
        var dofs = space.CellDofs(sampler.Cell).Slice(firstNode, sums.Length);
        var largest = 0.0;
        ref var lanes = ref sums[0];
        foreach (var dof in dofs)
        {
            var sum = Simd.Sum(lanes);
            lanes = default;
            lanes = ref Unsafe.Add(ref lanes, 1);
            residual[dof] += sum;
            largest = double.MaxNative(largest, Math.Abs(sum));
        }

        for (var node = 0; termSizes is not null && node < dofs.Length; node++)
            termSizes[dofs[node]] += largest;
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetHalf(int row, in HalfJets values)
    {
        ref var first = ref tape[row];
        first.Value = values.First;
        Unsafe.Add(ref first, 1).Value = values.Second;
        Unsafe.Add(ref first, 2).Value = values.Third;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HalfJets TakeHalf(int row)
    {
        ref var first = ref tape[row];
        var fluxes = new HalfJets(first.Flux, Unsafe.Add(ref first, 1).Flux, Unsafe.Add(ref first, 2).Flux);
        first.Flux = default;
        Unsafe.Add(ref first, 1).Flux = default;
        Unsafe.Add(ref first, 2).Flux = default;
        return fluxes;
    }

    private int PointsIn(int group) => Math.Min(JetLanes.Count, sampler.Points.Count - group * JetLanes.Count);

    private ref TapeRow ThirdRow(int derivative) => ref tape[firstRow + Jet.Derivatives + derivative];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SetThirds(int group, Field field)
    {
        for (var lane = 0; lane < PointsIn(group); lane++)
        {
            var thirds = sampler.Third(field, group * JetLanes.Count + lane).ToJet().Low;
            for (var derivative = 0; derivative < ThirdDerivative.Count; derivative++)
                ThirdRow(derivative).Value = ThirdRow(derivative).Value.WithElement(lane, thirds[derivative]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TestThirds(int group)
    {
        Span<ThirdDerivative> basis = stackalloc ThirdDerivative[element.Count];
        for (var lane = 0; lane < PointsIn(group); lane++)
        {
            var fluxes = Vector256.Create(
                ThirdRow(0).Flux[lane],
                ThirdRow(1).Flux[lane],
                ThirdRow(2).Flux[lane],
                ThirdRow(3).Flux[lane]
            );
            sampler.BasisThirds(element, group * JetLanes.Count + lane, basis);
            for (var node = 0; node < basis.Length; node++)
                sums[node] += fluxes * basis[node].ToJet().Low;
        }

        for (var derivative = 0; derivative < ThirdDerivative.Count; derivative++)
            ThirdRow(derivative).Flux = default;
    }
}
