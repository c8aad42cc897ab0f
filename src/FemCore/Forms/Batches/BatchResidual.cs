using System.Numerics;
using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>Evaluates an operator's l(v) − a(u, v) in a batch, from the field u at the quadrature points.</summary>
internal sealed class BatchResidual
{
    private readonly IBatchedIntegrand integrand;
    private readonly Batch batch;
    private readonly Field? state;
    private readonly int nodes;
    private readonly int[] dofs;
    private readonly int[] loaded;
    private readonly (BatchCells Cells, LaneBasis Trial, LaneBasis Test)[] sides;
    private readonly BatchJets trials;
    private readonly BatchJets fluxes;
    private readonly BatchJets loads;
    private readonly AlignedArray<Lanes> rows;
    private readonly AlignedArray<Lanes> sums;
    private Lanes largest;

    /// <summary>Without a state, it is the load alone.</summary>
    public BatchResidual(IBatchedIntegrand integrand, Batch batch, FunctionSpace space, Field? state)
    {
        space.RequireScalar();
        this.integrand = integrand;
        this.batch = batch;
        this.state = state;
        nodes = space.DofsPerCell;
        dofs = batch.Sides[0].Cells.DofsOf(space);
        loaded = LaneJet.PlacesOf(integrand.Loaded);
        var tested = integrand.Loaded | (state is null ? JetParts.None : integrand.Test);
        sides = Array.ConvertAll(batch.Sides, side =>
            (side.Cells, side.Cells.Basis(space.Element, integrand.Trial), side.Cells.Basis(space.Element, tested))
        );
        trials = BatchJets.Unset(batch);
        fluxes = new BatchJets(batch);
        loads = loaded.Length == 0 ? fluxes : new BatchJets(batch);
        rows = new AlignedArray<Lanes>(Math.Max(sides[0].Trial.FromDifferences.Room, sides[0].Test.Rows));
        sums = new AlignedArray<Lanes>(sides[0].Test.ToNodes.Room);
    }

    /// <inheritdoc cref="LocalResidual.LargestTerm"/>
    public double LargestTerm => Vectors.LargestMagnitude(MemoryMarshal.Cast<Lanes, double>([largest]));

    /// <inheritdoc cref="LocalResidual.TermSizes"/>
    public double[]? TermSizes { get; init; }

    /// <summary>Adds that of the present batch to a residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] residual)
    {
        if (state is null && loaded.Length == 0)
            return;
        if (state is not null)
            Apply(state);
        if (loaded.Length > 0)
            SubtractLoad();
        for (var side = 0; side < sides.Length; side++)
        {
            var (cells, _, test) = sides[side];
            cells.ToReference(ref fluxes[side], ref batch.Weight(0), test, ref rows[0]);
            test.ToNodes.Multiply(ref rows[0], ref sums[0]);
            Scatter(ref cells.Within(dofs, nodes), residual);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Field field)
    {
        for (var side = 0; side < sides.Length; side++)
        {
            var (cells, trial, _) = sides[side];
            cells.Interpolate(field, dofs, trial, ref rows[0]);
            cells.ToPhysical(ref rows[0], trial, ref trials[side]);
        }

        integrand.Flux(batch, 0, batch.PointCount, ref trials[0], ref fluxes[0]);
        fluxes.RequireWithin(integrand.Test, nameof(CellOperator.Test));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void SubtractLoad()
    {
        integrand.Load(batch, 0, batch.PointCount, ref loads[0]);
        loads.RequireWithin(integrand.Loaded, nameof(CellOperator.Loaded));
        var hasFlux = state is not null;
        foreach (var place in loaded)
        {
            ref var flux = ref LaneJet.At(ref fluxes[0], place);
            ref var load = ref LaneJet.At(ref loads[0], place);
            for (nint at = 0, end = sides.Length * batch.PointCount * Jet.Derivatives; at < end; at += Jet.Derivatives)
                Unsafe.Add(ref flux, at) = (hasFlux ? Unsafe.Add(ref flux, at) : default) - Unsafe.Add(ref load, at);
        }
    }

    /// <summary>It goes lane by lane, so that the sums have one order whatever the width of the vectors.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ref int places, double[] residual)
    {
        ref var terms = ref sums[0];
        var sizes = Vector<double>.Zero;
        for (nint node = 0; node < nodes; node++)
            sizes = Vector.MaxNative(sizes, Vector.Abs(Unsafe.Add(ref terms, node).Numbers));
        largest = new Lanes(Vector.MaxNative(largest.Numbers, sizes));

        ref var values = ref MemoryMarshal.GetArrayDataReference(residual);
        ref var numbers = ref Unsafe.As<Lanes, double>(ref terms);
        for (nint lane = 0, count = batch.Count, end = nodes * Lanes.Count; lane < count; lane++)
        {
            for (var at = lane; at < end; at += Lanes.Count)
                Unsafe.Add(ref values, (uint)Unsafe.Add(ref places, at)) -= Unsafe.Add(ref numbers, at);
        }

        if (TermSizes is not null)
            AddSizes(ref places, new Lanes(sizes), TermSizes);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddSizes(ref int places, Lanes sizes, double[] termSizes)
    {
        for (var lane = 0; lane < batch.Count; lane++)
        {
            for (var node = 0; node < nodes; node++)
                termSizes[Unsafe.Add(ref places, node * Lanes.Count + lane)] += sizes[lane];
        }
    }
}
