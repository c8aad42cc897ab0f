using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Evaluates l(v) − a(u, v) on one cell or facet from the field u at the quadrature points. No matrix is formed, so
/// this is quick, and free of the round-off in a matrix's entries.
/// </summary>
internal sealed unsafe class LocalResidual
{
    private readonly Walker walker;
    private readonly ShapeArena arena;
    private readonly FunctionSpace space;
    private readonly Field[]? components;
    private readonly int slots;

    // By point and then slot: what multiplies each derivative of v, and after all those the derivatives of u.
    private readonly byte[] storage;
    private readonly int length;
    private readonly nint start;
    private readonly nint derivativesStart;
    private readonly double[] sums;
    private nint offset;
    private double weight;

    public LocalResidual(Walker walker, FunctionSpace space, Field? state)
    {
        this.walker = walker;
        arena = walker.Arena;
        this.space = space;
        components = state?.Components.ToArray();
        slots = walker.Arena.Slots;
        length = slots * BasisTable.Padded(walker.Weights.Length);
        derivativesStart = length * Jet.Bytes;
        storage = new byte[2 * derivativesStart + ProcessorCache.Line];
        fixed (byte* first = storage)
            start = -(nint)first & (ProcessorCache.Line - 1);
        sums = new double[space.DofsPerCell];
    }

    /// <summary>The largest number that has been added to a residual, which tells how large its round-off is.</summary>
    public double LargestTerm { get; private set; }

    /// <summary>If set, each dof collects the largest term of each of its cells and facets.</summary>
    public double[]? TermSizes { get; init; }

    private Span<Jet> Fluxes => MemoryMarshal.CreateSpan(ref At(start), length);

    private Span<Jet> Derivatives => MemoryMarshal.CreateSpan(ref At(start + derivativesStart), length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin()
    {
        foreach (ref var flux in Fluxes)
            flux.All = default;
        for (var slot = 0; components is not null && slot < arena.PlainSlots; slot++)
        {
            var (sampler, field) = Slot(slot, components);
            sampler.Evaluate(
                field,
                sampler.Points.Table(field.Space.Element),
                arena.UsesHessians,
                Derivatives[slot..],
                slots
            );
            for (var point = 0; arena.HasThirds && point < walker.Weights.Length; point++)
                Derivatives[point * slots + arena.PlainSlots + slot] = sampler.Third(field, point).ToJet();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Select(int point)
    {
        offset = start + point * slots * Jet.Bytes;
        weight = walker.Weights[point];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double coefficient, int trial, int test)
    {
        ref Jet recipe = ref arena[trial],
            state = ref At(offset + derivativesStart);
        var sum = recipe.All * state.All;
        for (var left = slots; --left > 0; )
        {
            recipe = ref Unsafe.Add(ref recipe, 1);
            state = ref Unsafe.Add(ref state, 1);
            sum = Simd.MultiplyAdd(recipe.All, state.All, sum);
        }

        AddLoad(-coefficient * Simd.Sum(sum), test);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLoad(double source, int test)
    {
        ref Jet recipe = ref arena[test],
            flux = ref At(offset);
        var factor = Vector512.Create(source * weight);
        flux.All = Simd.MultiplyAdd(factor, recipe.All, flux.All);
        for (var left = slots; --left > 0; )
        {
            recipe = ref Unsafe.Add(ref recipe, 1);
            flux = ref Unsafe.Add(ref flux, 1);
            flux.All = Simd.MultiplyAdd(factor, recipe.All, flux.All);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] residual)
    {
        var slot = 0;
        foreach (var sampler in walker.Samplers)
        {
            var dofs = space.CellDofs(sampler.Cell);
            for (var component = 0; component < arena.Components; component++, slot++)
            {
                var element = arena.Components == 1 ? space.Element : space.Components[component].Element;
                sampler.ToReference(Fluxes[slot..(slots * walker.Weights.Length)], slots, arena.UsesHessians);
                if (arena.UsesHessians)
                    sampler.Points.Table(element).Test(Fluxes[slot..], slots, sums);
                else
                    sampler.Points.Table(element).TestWithoutHessian(Fluxes[slot..], slots, sums);
                if (arena.HasThirds)
                    TestThirds(sampler, element, arena.PlainSlots + slot);
                Scatter(dofs[..element.Count], residual);
                dofs = dofs[element.Count..];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Jet At(nint bytes) =>
        ref Unsafe.As<byte, Jet>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), bytes));

    private void TestThirds(CellSampler sampler, LagrangeElement element, int slot)
    {
        Span<ThirdDerivative> thirds = stackalloc ThirdDerivative[element.Count];
        for (var point = 0; point < walker.Weights.Length; point++)
        {
            sampler.BasisThirds(element, point, thirds);
            for (var node = 0; node < thirds.Length; node++)
                sums[node] += Simd.Sum(Fluxes[point * slots + slot].All * thirds[node].ToJet().All);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<int> dofs, double[] residual)
    {
        var terms = sums;
        var largest = 0.0;
        for (var node = 0; node < dofs.Length; node++)
        {
            residual[dofs[node]] += terms[node];
            largest = double.MaxNative(largest, Math.Abs(terms[node]));
        }

        LargestTerm = double.MaxNative(LargestTerm, largest);
        if (TermSizes is not { } sizes)
            return;
        foreach (var dof in dofs)
            sizes[dof] += largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (CellSampler, Field) Slot(int slot, Field[] fields) =>
        slot < fields.Length ? (walker.Samplers[0], fields[slot]) : (walker.Samplers[1], fields[slot - fields.Length]);
}
