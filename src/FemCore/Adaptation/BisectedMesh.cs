namespace FemCore;

/// <summary>
/// A mesh that is refined locally by conforming bisection, and can be coarsened again down to its root. It keeps the
/// root's names, regions, seams and curved cells, and the cells' shapes do not degrade. Immutable.
/// </summary>
public sealed class BisectedMesh
{
    /// <summary>
    /// Beyond so many bisections, a cell is a ten-millionth of its root, and round-off would spoil its shape.
    /// </summary>
    internal const int DeepestLevel = 46;

    // A cell that is far worse than the rest is cut at most so often at once, since its error may lie in a small part
    // of it.
    private const int MostCutsAtOnce = 4;
    private const int ThresholdSearches = 50;
    private const double BytesPerCell = 500;

    private readonly CellLineage[] lineage;

    /// <summary>Starts with a mesh as it is.</summary>
    public BisectedMesh(Mesh root)
        : this(root, []) { }

    /// <summary>
    /// The coarsest mesh that has cells as fine as some, such as those of a stored <see cref="Lineage"/>.
    /// </summary>
    public BisectedMesh(Mesh root, IEnumerable<CellLineage> cells)
    {
        Root = root ?? throw new ArgumentNullException(nameof(root));
        var toCut = new HashSet<CellLineage>();
        foreach (var cell in cells)
        {
            if ((uint)cell.RootCell >= root.Cells.Count || cell.Path < 1 || cell.Level > DeepestLevel + MostCutsAtOnce)
                throw new ArgumentException(
                    Invariant($"This root mesh cannot have the cell {cell.RootCell} at the level {cell.Level}."),
                    nameof(cells)
                );
            var ancestor = cell.Parent;
            while (ancestor.Path > 0 && toCut.Add(ancestor))
                ancestor = ancestor.Parent;
        }

        var bisection = new Bisection(root, toCut);
        lineage = bisection.Lineage;
        Mesh = bisection.ToMesh();
    }

    /// <summary>The coarsest mesh.</summary>
    public Mesh Root { get; }

    /// <summary>The present one.</summary>
    public Mesh Mesh { get; }

    /// <summary>Where each of its cells comes from.</summary>
    public IReadOnlyList<CellLineage> Lineage => lineage.AsReadOnly();

    private Dictionary<CellLineage, int> Cells =>
        field ??= lineage.Index().ToDictionary(cell => cell.Item, cell => cell.Index);

    /// <summary>
    /// Cuts each cell so many times, or for a negative number lets it merge so many times if its neighbours agree.
    /// Other cells are cut as far as conformity asks.
    /// </summary>
    /// <param name="bisections">The number for a cell's index. No cell gets finer than 46 bisections.</param>
    public BisectedMesh Adapt(Func<int, int> bisections)
    {
        int[] changes =
        [
            .. lineage.Select(
                (cell, index) => Math.Clamp(bisections(index), -cell.Level, Math.Max(0, DeepestLevel - cell.Level))
            ),
        ];
        var count = changes.Sum(change => Math.Pow(2, change));
        Capacity.RequireMemory(BytesPerCell * count, Invariant($"A mesh of {count:N0} cells"));
        return new BisectedMesh(Root, lineage.Zip(changes).SelectMany(pair => Relatives(pair.First, pair.Second)));

        static IEnumerable<CellLineage> Relatives(CellLineage cell, int change) =>
            change <= 0
                ? [cell with { Path = cell.Path >> -change }]
                : Enumerable.Range(0, 1 << change).Select(index => cell with { Path = (cell.Path << change) + index });
    }

    /// <summary>The numbers for <see cref="Adapt"/> that spread an error evenly over about so many cells.</summary>
    /// <param name="errors">The square of each cell's error, by any indicator.</param>
    /// <param name="cells">The number to aim at, to which conformity adds some.</param>
    /// <param name="fewestBisections">The least number that a cell may get: 0, or negative to let it merge.</param>
    /// <param name="deepestLevel">The level that no cell is to pass.</param>
    /// <param name="gain">The factor by which a bisection is expected to lower a cell's squared error.</param>
    public IReadOnlyList<int> Equidistribute(
        IReadOnlyList<double> errors,
        double cells,
        int fewestBisections = 0,
        int deepestLevel = DeepestLevel,
        double gain = 8
    )
    {
        if (errors.Count != lineage.Length || errors.Any(error => error is not (>= 0 and < double.PositiveInfinity)))
            throw new ArgumentException(
                Invariant($"There must be a finite error, not negative, for each of the {lineage.Length} cells."),
                nameof(errors)
            );
        ArgumentOutOfRangeException.ThrowIfGreaterThan(fewestBisections, 0);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(gain, 1);

        // In units of bisections. Errors that differ by round-off are treated alike, which keeps a symmetry.
        var largest = Math.Max(errors.Max(), double.Epsilon);
        double[] excess = [.. errors.Select(error => Math.Round(Math.Log(error / largest + 1e-30, gain), 3))];
        var (fine, coarse) = (excess.Min() - MostCutsAtOnce, 1.0 - fewestBisections);
        for (var search = 0; search < ThresholdSearches; search++)
        {
            var middle = (fine + coarse) / 2;
            (fine, coarse) = CellsFor(middle) > cells ? (middle, coarse) : (fine, middle);
        }

        // A tie must not stop a mesh that is only to grow.
        return [.. Changes(fewestBisections == 0 && cells > CellsFor(coarse) ? fine : coarse)];

        double CellsFor(double threshold) => Changes(threshold).Sum(change => Math.ScaleB(1, change));

        IEnumerable<int> Changes(double threshold) =>
            lineage.Select(
                (cell, index) =>
                    Math.Max(
                        Math.Max(fewestBisections, -cell.Level),
                        Math.Min(
                            (int)Math.Ceiling(excess[index] - threshold),
                            Math.Min(MostCutsAtOnce, deepestLevel - cell.Level)
                        )
                    )
            );
    }

    /// <summary>
    /// Makes what moves fields from a space on another mesh of the same root to one on this mesh. It is exact where
    /// this is finer. Where it is coarser, it keeps the integral.
    /// </summary>
    /// <param name="source">The other mesh.</param>
    /// <param name="from">A space on it.</param>
    /// <param name="to">The like of that space on this one, or one that holds it.</param>
    public Func<Field, Field> TransferFrom(BisectedMesh source, FunctionSpace from, FunctionSpace to) =>
        source.Root == Root
        && from.Mesh.IsNumberedLike(source.Mesh)
        && to.Mesh.IsNumberedLike(Mesh)
        && from.Components.Count == to.Components.Count
        && from.Components.Zip(to.Components).All(pair => Holds(pair.Second, pair.First))
            ? new ConservativeTransfer(source, from, this, to).Apply
            : throw new ArgumentException(
                "Both meshes need the same root, and each its own space, with as many components. "
                    + "The new space must be of no lower degree, and no more continuous.",
                nameof(source)
            );

    /// <summary>Whether a cell of another mesh of the root is cut further in this one.</summary>
    internal bool Cuts(CellLineage cell)
    {
        while (cell.Path > 0 && !Cells.ContainsKey(cell))
            cell = cell.Parent;
        return cell.Path == 0;
    }

    /// <summary>The place in this mesh of one in a cell of another mesh of the root.</summary>
    internal Location Locate(CellLineage cell, Vector2D at)
    {
        var isCut = Cuts(cell);
        int found;
        while (!Cells.TryGetValue(cell, out found))
        {
            if (!isCut)
            {
                (cell, at) = (cell.Parent, Bisection.InParent(Root, cell, at));
                continue;
            }

            var (first, second) = (
                Bisection.InChild(Root, cell.Child(0), at),
                Bisection.InChild(Root, cell.Child(1), at)
            );
            (cell, at) =
                ReferenceTriangle.NearestSide(first).Distance >= ReferenceTriangle.NearestSide(second).Distance
                    ? (cell.Child(0), first)
                    : (cell.Child(1), second);
        }

        return new Location(found, at);
    }

    private static bool Holds(FunctionSpace outer, FunctionSpace inner) =>
        outer.Degree >= inner.Degree && (inner.IsContinuous || !outer.IsContinuous);
}
