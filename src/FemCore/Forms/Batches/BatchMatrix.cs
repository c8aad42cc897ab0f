using System.Numerics;

namespace FemCore;

/// <summary>
/// Builds an operator's local matrices in a batch. The flux is linear, so its answers to the unit jets give a small
/// matrix D at each point. The local matrix is then Bᵀ D B, with the basis B.
/// </summary>
internal sealed class BatchMatrix
{
    private readonly IBatchedIntegrand integrand;
    private readonly Batch batch;
    private readonly Stencil stencil;
    private readonly LagrangeElement element;
    private readonly bool isSymmetric;
    private readonly (BatchCells Cells, LaneBasis Trial, LaneBasis Test)[] sides;
    private readonly BatchJets trials;
    private readonly BatchJets fluxes;

    // The rows of a trial basis, which are zero but for the unit that is being probed.
    private readonly AlignedArray<Lanes> units;

    // D by trial side and part, and then by test side and row.
    private readonly AlignedArray<Lanes> coefficients;

    // D B for one pair of sides, by test row and then by trial function.
    private readonly AlignedArray<Lanes> halves;
    private readonly AlignedArray<Lanes> sums;

    // By test function and then trial function, in the rows that the stencil has when the facet is each cell's first side.
    private readonly AlignedArray<Lanes> entries;
    private readonly int[] rowOfLane;
    private bool isChecked;

    public BatchMatrix(IBatchedIntegrand integrand, Batch batch, FunctionSpace space, Stencil stencil, bool isSymmetric)
    {
        space.RequireScalar();
        this.integrand = integrand;
        this.batch = batch;
        this.stencil = stencil;
        this.isSymmetric = isSymmetric;
        element = space.Element;
        var both = isSymmetric ? integrand.Trial | integrand.Test : JetParts.None;
        sides = Array.ConvertAll(batch.Sides, side =>
            (
                side.Cells,
                side.Cells.Basis(element, integrand.Trial | both),
                side.Cells.Basis(element, integrand.Test | both)
            )
        );
        var (_, trial, test) = sides[0];
        trials = BatchJets.Unset(batch);
        fluxes = new BatchJets(batch);
        units = new AlignedArray<Lanes>(trial.Rows);
        coefficients = new AlignedArray<Lanes>(sides.Length * trial.Width * sides.Length * test.Rows);
        sums = new AlignedArray<Lanes>(test.ToNodes.Room);
        halves = new AlignedArray<Lanes>(test.Rows * sums.Length);
        entries = new AlignedArray<Lanes>(stencil.Size * stencil.Size);
        rowOfLane = new int[stencil.Size];
    }

    /// <summary>Finds the matrices of the present batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate()
    {
        if (!isChecked)
            RequireNoOffset();
        Probe();
        entries.Span.Clear();
        for (var side = 0; side < sides.Length; side++)
        {
            for (var tested = isSymmetric ? side : 0; tested < sides.Length; tested++)
                AddBlock(side, tested);
        }
    }

    /// <summary>
    /// For a form that is declared symmetric, the largest difference of D from its transpose, over the largest sum of two
    /// mirrored entries.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Asymmetry()
    {
        Vector<double> largest = default,
            difference = default;
        var (width, rows) = (sides[0].Test.Width, sides[0].Test.Rows);
        for (var trial = 0; trial < sides.Length * width; trial++)
        {
            for (var test = 0; test <= trial; test++)
            {
                ref var entries = ref coefficients[Place(trial, test)];
                ref var mirrors = ref coefficients[Place(test, trial)];
                for (nint row = 0; row < rows; row += width)
                {
                    var (entry, mirror) = (Unsafe.Add(ref entries, row).Numbers, Unsafe.Add(ref mirrors, row).Numbers);
                    largest = Vector.MaxNative(largest, Vector.Abs(entry) + Vector.Abs(mirror));
                    difference = Vector.MaxNative(difference, Vector.Abs(entry - mirror));
                }
            }
        }

        return new Lanes(difference / largest);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        int Place(int trial, int test) => trial * sides.Length * rows + (test < width ? test : rows + test - width);
    }

    /// <summary>Copies one lane's matrix in the rows that the stencil has for its own sides. A symmetric one is its lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(int lane, double[] matrix)
    {
        var rows = rowOfLane;
        for (var side = 0; side < sides.Length; side++)
        {
            var localSide = sides[side].Cells.HalfEdges[lane] % 3;
            var (nodes, own, turned) = (
                element.NodesFrom(localSide),
                stencil.Rows(side, localSide),
                stencil.Rows(side, 0)
            );
            for (var node = 0; node < nodes.Length; node++)
                rows[own[nodes[node]]] = turned[node] * Lanes.Count;
        }

        ref var numbers = ref Lanes.At(ref entries[0], 0, lane);
        ref var places = ref rows[0];
        for (var i = 0; i < rows.Length; i++)
        {
            ref var source = ref Unsafe.Add(ref numbers, rows[i] * rows.Length);
            ref var target = ref matrix[i * rows.Length];
            for (nint j = 0, end = isSymmetric ? i + 1 : rows.Length; j < end; j++)
                Unsafe.Add(ref target, j) = Unsafe.Add(ref source, (uint)Unsafe.Add(ref places, j));
        }
    }

    /// <summary>A term without the trial function would be taken for a coefficient of each of its parts.</summary>
    private void RequireNoOffset()
    {
        for (var side = 0; side < sides.Length; side++)
            SetTrial(side, part: -1);
        integrand.Flux(batch, 0, 1, ref trials[0], ref fluxes[0]);
        for (var side = 0; side < sides.Length; side++)
        {
            foreach (var place in LaneJet.PlacesOf(integrand.Test))
            {
                if (Math.Abs(LaneJet.At(ref fluxes[side], place)[0]) > 0)
                    throw new ArgumentException(
                        "An operator's flux is not linear: it is not zero for a zero trial function. Give such terms as its Load."
                    );
            }
        }

        isChecked = true;
    }

    /// <summary>Finds D.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Probe()
    {
        if (sides.Length == 2)
            SetTrial(side: 1, part: -1);
        var first = 0;
        for (var side = 0; side < sides.Length; side++)
        {
            for (var part = 0; part < sides[side].Trial.Width; part++)
            {
                SetTrial(side, part);
                integrand.Flux(batch, 0, batch.PointCount, ref trials[0], ref fluxes[0]);
                fluxes.RequireWithin(integrand.Test, nameof(CellOperator.Test));
                for (var tested = 0; tested < sides.Length; first += sides[tested++].Test.Rows)
                    sides[tested]
                        .Cells.ToReference(
                            ref fluxes[tested],
                            ref batch.Weight(0),
                            sides[tested].Test,
                            ref coefficients[first]
                        );
            }

            if (side + 1 < sides.Length)
                SetTrial(side, part: -1);
        }
    }

    /// <summary>Makes one reference derivative 1 at all points of a side, and the others 0. A part of −1 is none.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void SetTrial(int side, int part)
    {
        var (cells, trial, _) = sides[side];
        for (var row = part; part >= 0 && row < trial.Rows; row += trial.Width)
            units[row] = 1;
        cells.ToPhysical(ref units[0], trial, ref trials[side]);
        for (var row = part; part >= 0 && row < trial.Rows; row += trial.Width)
            units[row] = 0;
    }

    /// <summary>Adds what one side's trial functions give for one side's test functions, and its mirror image if that is not found.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddBlock(int side, int tested)
    {
        var (trial, test) = (sides[side].Trial, sides[tested].Test);
        var (stride, room, size) = (sides.Length * test.Rows, sums.Length, stencil.Size);
        ref var block = ref coefficients[side * trial.Width * stride + tested * test.Rows];
        var row = 0;
        foreach (var atPoint in trial.AtPoints)
        {
            for (var end = row + test.Width; row < end; row++)
                atPoint.Multiply(ref Unsafe.Add(ref block, row), ref halves[row * room], stride);
        }

        var (columns, rows) = (stencil.Rows(side, 0), stencil.Rows(tested, 0));
        ref var terms = ref sums[0];
        for (var node = 0; node < columns.Length; node++)
        {
            // Of a symmetric matrix, the blocks above the diagonal are the mirror images of those below.
            var first = isSymmetric && side == tested ? node / LaneMatrix.Block * LaneMatrix.Block : 0;
            var firstMirrored =
                !isSymmetric ? rows.Length
                : side == tested ? first + LaneMatrix.Block
                : 0;
            test.ToNodes.Multiply(ref halves[node], ref terms, room, first);
            ref var column = ref entries[columns[node]];
            for (var index = first; index < rows.Length; index++)
                Unsafe.Add(ref column, rows[index] * size) += Unsafe.Add(ref terms, index);

            ref var mirror = ref entries[columns[node] * size];
            for (var index = firstMirrored; index < rows.Length; index++)
                Unsafe.Add(ref mirror, rows[index]) += Unsafe.Add(ref terms, index);
        }
    }
}
