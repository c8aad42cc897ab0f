using System.Numerics;

namespace FemCore;

/// <summary>Evaluates an operator's l(v) − a(u, v) in a batch, from the field u at the quadrature points.</summary>
internal sealed class BatchResidual
{
    private readonly IBatchedIntegrand integrand;
    private readonly Batch batch;
    private readonly FunctionSpace space;
    private readonly Field? state;
    private readonly LaneBasis[] trialBases;
    private readonly LaneBasis[] testBases;

    // The trial function, the flux and the load, each on two sides.
    private readonly AlignedArray<LaneJet> jets = new(6);
    private readonly AlignedArray<Lanes> trials;
    private readonly AlignedArray<Lanes> fluxes;
    private readonly AlignedArray<Lanes> sums;

    /// <summary>Without a state, it is the load alone.</summary>
    public BatchResidual(IBatchedIntegrand integrand, Batch batch, FunctionSpace space, Field? state)
    {
        space.RequireScalar();
        this.integrand = integrand;
        this.batch = batch;
        this.space = space;
        this.state = state;
        var tested = integrand.Loaded | (state is null ? JetParts.None : integrand.Test);
        trialBases = Array.ConvertAll(batch.Sides, side => side.Cells.Basis(space.Element, integrand.Trial));
        testBases = Array.ConvertAll(batch.Sides, side => side.Cells.Basis(space.Element, tested));
        trials = new AlignedArray<Lanes>(batch.Sides.Length * trialBases[0].FromDifferences.Room);
        fluxes = new AlignedArray<Lanes>(batch.Sides.Length * testBases[0].Rows);
        sums = new AlignedArray<Lanes>(testBases[0].ToNodes.Room);
        for (var place = 0; place < batch.Sides.Length * Jet.Derivatives; place++)
            LaneJet.At(ref jets[0], place) = double.NaN;
    }

    /// <inheritdoc cref="LocalResidual.LargestTerm"/>
    public double LargestTerm { get; private set; }

    /// <inheritdoc cref="LocalResidual.TermSizes"/>
    public double[]? TermSizes { get; init; }

    /// <summary>Adds that of the present batch to a residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] residual)
    {
        if (testBases[0].Rows == 0)
            return;
        Evaluate();
        for (var side = 0; side < testBases.Length; side++)
        {
            testBases[side].ToNodes.Multiply(ref fluxes[side * testBases[side].Rows], ref sums[0]);
            Scatter(batch.Sides[side].Cells, residual);
        }
    }

    /// <summary>Sets the fluxes in reference coordinates, times the negative weights.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Evaluate()
    {
        var (here, there) = (batch.Sides[0].Cells, batch.Sides[^1].Cells);
        var (trial, test) = (trialBases[0], testBases[0]);
        var (isCurved, hasLoad) = (here.IsCurved, integrand.Loaded != JetParts.None);
        ref var onHere = ref state is null ? ref sums[0] : ref here.Interpolate(state, trial, ref trials[0]);
        ref var onThere = ref state is null || here == there ? ref onHere : ref there.Interpolate(state, trialBases[1], ref trials[trial.FromDifferences.Room]);
        for (var point = 0; point < batch.PointCount; point++)
        {
            batch.Index = point;
            if (state is not null)
            {
                here.Frame(point).ToPhysical(ref Unsafe.Add(ref onHere, point * trial.Width), trial.Parts, isCurved, ref jets[0]);
                if (here != there)
                    there.Frame(point).ToPhysical(ref Unsafe.Add(ref onThere, point * trial.Width), trial.Parts, isCurved, ref jets[1]);
                integrand.Flux(batch, ref jets[0], ref jets[2]);
                if (point == 0)
                    RequireWithin(integrand.Test, 2, nameof(CellOperator.Test));
            }

            if (hasLoad)
                SubtractLoad();
            var weight = -batch.Weight(point);
            here.Frame(point).ToReference(ref jets[2], weight, test.Parts, isCurved, ref fluxes[point * test.Width]);
            if (here != there)
                there.Frame(point).ToReference(ref jets[3], weight, test.Parts, isCurved, ref fluxes[test.Rows + point * test.Width]);
        }
    }

    private void RequireWithin(JetParts declared, int first, string name)
    {
        for (var side = 0; side < testBases.Length; side++)
            IBatchedIntegrand.RequireWithin(declared, jets[first + side], name);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void SubtractLoad()
    {
        integrand.Load(batch, ref jets[4]);
        if (batch.Index == 0)
            RequireWithin(integrand.Loaded, 4, nameof(CellOperator.Loaded));
        ref var flux = ref LaneJet.At(ref jets[2], 0);
        ref var load = ref LaneJet.At(ref jets[4], 0);
        var hasFlux = state is not null;
        for (nint place = 0, count = testBases.Length * Jet.Derivatives; place < count; place++)
            Unsafe.Add(ref flux, place) = (hasFlux ? Unsafe.Add(ref flux, place) : default) - Unsafe.Add(ref load, place);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Scatter(BatchCells cells, double[] residual)
    {
        var element = space.Element;
        var largest = Vector<double>.Zero;
        for (var node = 0; node < element.Count; node++)
            largest = Vector.MaxNative(largest, Vector.Abs(sums[node].Numbers));
        ref var first = ref sums[0];
        for (var lane = 0; lane < batch.Count; lane++)
        {
            var dofs = space.CellDofs(cells.Cells[lane]);
            var nodes = element.NodesFrom(cells.Sides[lane]);
            for (var node = 0; node < nodes.Length; node++)
                residual[dofs[nodes[node]]] += Lanes.At(ref first, node, lane);
            LargestTerm = double.MaxNative(LargestTerm, largest[lane]);
            for (var node = 0; TermSizes is not null && node < dofs.Length; node++)
                TermSizes[dofs[node]] += largest[lane];
        }
    }
}
