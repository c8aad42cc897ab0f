using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// One scalar field at the points of a <see cref="CellSampler"/>. The values, the gradients and the Hessians are each
/// evaluated at all the points when first asked for at one, which is where the SIMD kernels get their length.
/// </summary>
internal sealed class FieldSamples(CellSampler sampler, Field source)
{
    private readonly LagrangeElement element = source.Space.Element;
    private readonly AlignedArray<JetLanes> jets = new(JetLanes.Groups(sampler.Points.Count));

    // The differences from the first node, whose derivatives lose fewer digits than those of the values themselves.
    private readonly double[] differences = new double[source.Space.DofsPerCell];
    private double firstValue;

    // The sampler's visit for which each part holds.
    private long nodeVisit,
        valueVisit,
        gradientVisit,
        hessianVisit,
        normVisit;

    private Vector256<double>[]? norms;

    public Field Field => source;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int point)
    {
        if (valueVisit != sampler.Visit)
            RefreshValues();
        return JetLanes.At(ref jets[0], point, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Gradient(int point)
    {
        if (gradientVisit != sampler.Visit)
            RefreshGradients();
        ref var first = ref JetLanes.At(ref jets[0], point, 1);
        return new Vector2D(first, Unsafe.Add(ref first, JetLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D Hessian(int point)
    {
        if (hessianVisit != sampler.Visit)
            RefreshHessians();
        ref var first = ref JetLanes.At(ref jets[0], point, 3);
        var mixed = Unsafe.Add(ref first, JetLanes.Count);
        return new Tensor2D(first, mixed, mixed, Unsafe.Add(ref first, 2 * JetLanes.Count));
    }

    /// <summary>The norm of the Hessian's deviator, which is that of the strain rate of the curl.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DeviatorNorm(int point)
    {
        if (normVisit != sampler.Visit)
            RefreshNorms();
        return MemoryMarshal.Cast<Vector256<double>, double>(norms.AsSpan())[point];
    }

    /// <summary>The values at a group of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Values(int group)
    {
        if (valueVisit != sampler.Visit)
            RefreshValues();
        return jets[group].Low.First;
    }

    /// <summary><see cref="DeviatorNorm"/> at a group of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> DeviatorNorms(int group)
    {
        if (normVisit != sampler.Visit)
            RefreshNorms();
        return norms![group];
    }

    /// <summary>Evaluates everything, after which any thread may read until the sampler moves.</summary>
    public void Complete()
    {
        RefreshGradients();
        RefreshNorms();
    }

    /// <summary>The jet at a point; its Hessian is valid only if asked for.</summary>
    public Jet Jet(int point, bool withHessian)
    {
        if (gradientVisit != sampler.Visit)
            RefreshGradients();
        if (withHessian && hessianVisit != sampler.Visit)
            RefreshHessians();
        return JetLanes.Extract(ref jets[0], point);
    }

    /// <summary>The values and the gradients at a group of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly HalfJets Low(int group)
    {
        if (gradientVisit != sampler.Visit)
            RefreshGradients();
        return ref jets[group].Low;
    }

    /// <summary>The Hessians at a group of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly HalfJets High(int group)
    {
        if (hessianVisit != sampler.Visit)
            RefreshHessians();
        return ref jets[group].High;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RefreshValues()
    {
        var table = Gather();
        for (var group = 0; group < jets.Length; group++)
            jets[group].Low.First = table.CombineValues(group, differences) + Vector256.Create(firstValue);
        valueVisit = nodeVisit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RefreshGradients()
    {
        var table = Gather();
        for (var group = 0; group < jets.Length; group++)
        {
            var low = table.Combine(group, isHigh: false, differences);
            low.First += Vector256.Create(firstValue);
            jets[group].Low = sampler.Frames(group).LowToPhysical(low);
        }

        valueVisit = nodeVisit;
        gradientVisit = nodeVisit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RefreshHessians()
    {
        var table = Gather();
        for (var group = 0; group < jets.Length; group++)
        {
            ref readonly var frames = ref sampler.Frames(group);
            var high = frames.HighToPhysical(table.Combine(group, isHigh: true, differences));
            if (sampler.IsCurved)
                high = frames.Bent(high, table.Combine(group, isHigh: false, differences));
            jets[group].High = high;
        }

        hessianVisit = nodeVisit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RefreshNorms()
    {
        norms ??= new Vector256<double>[jets.Length];
        for (var group = 0; group < norms.Length; group++)
        {
            var high = High(group);
            var difference = high.First - high.Third;
            norms[group] = Vector256.Sqrt(2 * high.Second * high.Second + 0.5 * difference * difference);
        }

        normVisit = nodeVisit;
    }

    /// <summary>Reads the present cell's nodes, and returns the basis that goes with them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private BasisTable Gather()
    {
        if (nodeVisit != sampler.Visit)
        {
            var dofs = sampler.DofsOf(source);

            // A space numbers its dofs below their count, so the indices need no check.
            ref var values = ref MemoryMarshal.GetArrayDataReference(source.Values);
            var local = differences.AsSpan(0, dofs.Length);
            var first = Unsafe.Add(ref values, (uint)dofs[0]);
            for (var node = 0; node < local.Length; node++)
                local[node] = Unsafe.Add(ref values, (uint)dofs[node]) - first;
            firstValue = first;
            nodeVisit = sampler.Visit;
        }

        return sampler.Points.Table(element);
    }
}
