using System.Numerics;

namespace FemCore;

/// <summary>
/// Builds an operator's local matrices in a batch. The flux is linear, so its answers to the unit jets give a small
/// matrix D at each point. A column of the local matrix is then Bᵀ D times a column of the basis B.
/// </summary>
internal sealed class BatchMatrix
{
    private readonly IBatchedIntegrand integrand;
    private readonly Batch batch;
    private readonly Stencil stencil;
    private readonly LagrangeElement element;
    private readonly LaneBasis[] trialBases;
    private readonly LaneBasis[] testBases;

    // The trial function and the flux, each on two sides.
    private readonly AlignedArray<LaneJet> jets = new(4);
    private readonly AlignedArray<Lanes> unit = new(Jet.Derivatives);

    // D by point, trial side and part, and then test side and part.
    private readonly AlignedArray<Lanes> coefficients;
    private readonly AlignedArray<Lanes> fluxes;
    private readonly AlignedArray<Lanes> sums;

    // By test function and then trial function, in the rows that the stencil has when the facet is each cell's first side.
    private readonly AlignedArray<Lanes> entries;
    private readonly int[] rowOfLane;

    public BatchMatrix(IBatchedIntegrand integrand, Batch batch, FunctionSpace space, Stencil stencil)
    {
        space.RequireScalar();
        this.integrand = integrand;
        this.batch = batch;
        this.stencil = stencil;
        element = space.Element;
        trialBases = Array.ConvertAll(batch.Sides, side => side.Cells.Basis(element, integrand.Trial));
        testBases = Array.ConvertAll(batch.Sides, side => side.Cells.Basis(element, integrand.Test));
        coefficients = new AlignedArray<Lanes>(batch.PointCount * Trials * Tests);
        fluxes = new AlignedArray<Lanes>(testBases[0].Rows);
        sums = new AlignedArray<Lanes>(testBases[0].ToNodes.Room);
        entries = new AlignedArray<Lanes>(stencil.Size * stencil.Size);
        rowOfLane = new int[stencil.Size];
        for (var place = 0; place < batch.Sides.Length * Jet.Derivatives; place++)
            LaneJet.At(ref jets[0], place) = double.NaN;
    }

    /// <summary>The numbers that describe a trial function at a point, on all sides.</summary>
    private int Trials => batch.Sides.Length * trialBases[0].Width;

    private int Tests => batch.Sides.Length * testBases[0].Width;

    /// <summary>Finds the matrices of the present batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate()
    {
        for (var point = 0; point < batch.PointCount; point++)
            Probe(point);

        entries.Span.Clear();
        for (var side = 0; side < trialBases.Length; side++)
        {
            var columns = stencil.Rows(side, 0);
            for (var node = 0; node < columns.Length; node++)
            {
                for (var tested = 0; tested < testBases.Length; tested++)
                {
                    ApplyCoefficients(side, node, tested);
                    testBases[tested].ToNodes.Multiply(ref fluxes[0], ref sums[0]);
                    var rows = stencil.Rows(tested, 0);
                    for (var row = 0; row < rows.Length; row++)
                        entries[rows[row] * stencil.Size + columns[node]] += sums[row];
                }
            }
        }
    }

    /// <summary>Each matrix's largest difference from its transpose, over the largest sum of two mirrored entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Asymmetry()
    {
        Vector<double> largest = default, difference = default;
        for (int i = 0, size = stencil.Size; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var (entry, mirror) = (entries[i * size + j].Numbers, entries[j * size + i].Numbers);
                largest = Vector.MaxNative(largest, Vector.Abs(entry) + Vector.Abs(mirror));
                difference = Vector.MaxNative(difference, Vector.Abs(entry - mirror));
            }
        }

        return new Lanes(difference / largest);
    }

    /// <summary>Copies one lane's matrix, or its lower triangle, in the rows that the stencil has for its own sides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(int lane, Span<double> matrix, bool lowerTriangleOnly)
    {
        for (var side = 0; side < batch.Sides.Length; side++)
        {
            var localSide = batch.Sides[side].Cells.Sides[lane];
            var (nodes, own, turned) = (element.NodesFrom(localSide), stencil.Rows(side, localSide), stencil.Rows(side, 0));
            for (var node = 0; node < nodes.Length; node++)
                rowOfLane[own[nodes[node]]] = turned[node];
        }

        var rows = rowOfLane;
        for (var i = 0; i < rows.Length; i++)
        {
            ref var source = ref entries[rows[i] * rows.Length];
            var target = matrix.Slice(i * rows.Length, lowerTriangleOnly ? i + 1 : rows.Length);
            for (var j = 0; j < target.Length; j++)
                target[j] = Lanes.At(ref source, rows[j], lane);
        }
    }

    /// <summary>Finds D at a point.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Probe(int point)
    {
        batch.Index = point;
        var (trial, test) = (trialBases[0], testBases[0]);
        var isCurved = batch.Sides[0].Cells.IsCurved;
        var first = point * Trials * Tests;
        for (var side = 0; side < trialBases.Length; side++)
            batch.Sides[side].Cells.Frame(point).ToPhysical(ref unit[0], trial.Parts, isCurved, ref jets[side]);
        for (var side = 0; side < trialBases.Length; side++)
        {
            ref readonly var frame = ref batch.Sides[side].Cells.Frame(point);
            for (var part = 0; part < trial.Width; part++)
            {
                unit[part] = 1;
                frame.ToPhysical(ref unit[0], trial.Parts, isCurved, ref jets[side]);
                unit[part] = 0;
                integrand.Flux(batch, ref jets[0], ref jets[2]);
                for (var tested = 0; tested < testBases.Length; tested++, first += test.Width)
                {
                    if (point == 0)
                        IBatchedIntegrand.RequireWithin(integrand.Test, jets[2 + tested], nameof(CellOperator.Test));
                    batch.Sides[tested].Cells.Frame(point).ToReference(ref jets[2 + tested], batch.Weight(point), test.Parts, isCurved, ref coefficients[first]);
                }
            }

            frame.ToPhysical(ref unit[0], trial.Parts, isCurved, ref jets[side]);
        }
    }

    /// <summary>Sets the fluxes on one side to D times a basis function.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void ApplyCoefficients(int side, int node, int tested)
    {
        var basis = trialBases[side];
        nint width = basis.Width, height = testBases[0].Width, stride = Tests;
        ref var values = ref basis.Entries[node * basis.Rows];
        ref var block = ref Unsafe.As<Lanes, Vector<double>>(ref coefficients[(int)(side * width * stride + tested * height)]);
        ref var flux = ref Unsafe.As<Lanes, Vector<double>>(ref fluxes[0]);
        for (var point = 0; point < batch.PointCount; point++)
        {
            for (nint row = 0; row < height; row++)
            {
                var sum = Vector<double>.Zero;
                for (nint part = 0; part < width; part++)
                    sum = Simd.MultiplyAdd(new Vector<double>(Unsafe.Add(ref values, part)), Unsafe.Add(ref block, part * stride + row), sum);
                Unsafe.Add(ref flux, row) = sum;
            }

            values = ref Unsafe.Add(ref values, width);
            block = ref Unsafe.Add(ref block, Trials * stride);
            flux = ref Unsafe.Add(ref flux, height);
        }
    }
}
