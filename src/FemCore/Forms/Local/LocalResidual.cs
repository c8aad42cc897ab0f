namespace FemCore;

/// <summary>
/// Evaluates l(v) − a(u, v) on one cell or facet from the field u at the quadrature points. No matrix is formed, so
/// this is quick, and free of the round-off in a matrix's entries.
/// </summary>
internal sealed class LocalResidual
{
    private readonly Walker walker;
    private readonly ShapeArena arena;
    private readonly FunctionSpace space;
    private readonly Field[]? components;
    private readonly int slots;

    // By point and then slot: the derivatives of u, and what multiplies each derivative of v.
    private readonly AlignedArray<Jet> derivatives;
    private readonly AlignedArray<Jet> fluxes;
    private readonly double[] sums;
    private int offset;
    private double weight;

    public LocalResidual(Walker walker, FunctionSpace space, Field? state)
    {
        this.walker = walker;
        arena = walker.Arena;
        this.space = space;
        components = state?.Components.ToArray();
        slots = walker.Arena.Slots;
        derivatives = new AlignedArray<Jet>(slots * BasisTable.Padded(walker.Weights.Length));
        fluxes = new AlignedArray<Jet>(derivatives.Length);
        sums = new double[space.DofsPerCell];
    }

    /// <summary>The largest number that has been added to a residual, which tells how large its round-off is.</summary>
    public double LargestTerm { get; private set; }

    /// <summary>If set, each dof collects the largest term of each of its cells and facets.</summary>
    public double[]? TermSizes { get; init; }

    public void Begin()
    {
        for (var index = 0; index < fluxes.Length; index++)
            fluxes[index].All = default;
        for (var slot = 0; components is not null && slot < arena.PlainSlots; slot++)
        {
            var (sampler, field) = Slot(slot, components);
            sampler.Evaluate(
                field,
                sampler.Points.Table(field.Space.Element),
                arena.UsesHessians,
                derivatives.Span[slot..],
                slots
            );
            for (var point = 0; arena.HasThirds && point < walker.Weights.Length; point++)
                derivatives[point * slots + arena.PlainSlots + slot] = sampler.Third(field, point).ToJet();
        }
    }

    public void Select(int point)
    {
        offset = point * slots;
        weight = walker.Weights[point];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double coefficient, int trial, int test)
    {
        ref Jet recipe = ref arena[trial],
            state = ref derivatives[offset];
        var sum = recipe.All * state.All;
        for (var slot = 1; slot < slots; slot++)
            sum = Simd.MultiplyAdd(Unsafe.Add(ref recipe, slot).All, Unsafe.Add(ref state, slot).All, sum);
        AddLoad(-coefficient * Simd.Sum(sum), test);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLoad(double source, int test)
    {
        ref Jet recipe = ref arena[test],
            flux = ref fluxes[offset];
        source *= weight;
        flux.AddScaled(source, recipe);
        for (var slot = 1; slot < slots; slot++)
            Unsafe.Add(ref flux, slot).AddScaled(source, Unsafe.Add(ref recipe, slot));
    }

    public void AddTo(double[] residual)
    {
        var slot = 0;
        foreach (var sampler in walker.Samplers)
        {
            var dofs = space.CellDofs(sampler.Cell);
            for (var component = 0; component < arena.Components; component++, slot++)
            {
                var element = arena.Components == 1 ? space.Element : space.Components[component].Element;
                sampler.ToReference(fluxes.Span[slot..(slots * walker.Weights.Length)], slots, arena.UsesHessians);
                sampler.Points.Table(element).Test(fluxes.Span[slot..], slots, sums);
                if (arena.HasThirds)
                    TestThirds(sampler, element, arena.PlainSlots + slot);
                Scatter(dofs[..element.Count], residual);
                dofs = dofs[element.Count..];
            }
        }
    }

    private void TestThirds(CellSampler sampler, LagrangeElement element, int slot)
    {
        Span<ThirdDerivative> thirds = stackalloc ThirdDerivative[element.Count];
        for (var point = 0; point < walker.Weights.Length; point++)
        {
            sampler.BasisThirds(element, point, thirds);
            for (var node = 0; node < thirds.Length; node++)
                sums[node] += Simd.Sum(fluxes[point * slots + slot].All * thirds[node].ToJet().All);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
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

    private (CellSampler, Field) Slot(int slot, Field[] fields) =>
        slot < fields.Length ? (walker.Samplers[0], fields[slot]) : (walker.Samplers[1], fields[slot - fields.Length]);
}
