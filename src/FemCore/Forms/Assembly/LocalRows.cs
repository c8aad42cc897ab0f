namespace FemCore;

/// <summary>
/// The unknown of each row of each local matrix, or −1 for a fixed dof. The local matrices are numbered through the
/// cells of the patches and then through their inner facets; a boundary facet adds to that of its cell.
/// </summary>
internal sealed class LocalRows
{
    private readonly Patches patches;
    private readonly bool isSymmetric;
    private readonly int cells,
        cellSize,
        facetSize;

    public LocalRows(FunctionSpace space, Unknowns unknowns, Patches patches, bool withFacets, bool isSymmetric)
    {
        this.patches = patches;
        this.isSymmetric = isSymmetric;
        cells = patches.Cells.Length;
        CellStencil = new Stencil(space, spansFacet: false);
        FacetStencil = new Stencil(space, spansFacet: true);
        cellSize = CellStencil.Size;
        facetSize = FacetStencil.Size;
        IsSpecial = new bool[cells + (withFacets ? patches.InteriorFacets.Length : 0)];
        var what = Invariant($"The matrix of {unknowns.Count:N0} unknowns");
        Entries = Capacity.RequireIndices(
            (double)cells * EntryCount(cellSize) + (double)(IsSpecial.Length - cells) * EntryCount(facetSize),
            what
        );
        Capacity.RequireMemory(10.0 * Entries, what);

        All = HugePages.Allocate<int>(FirstRow(IsSpecial.Length));
        var mayRepeat = space.Mesh.PeriodicSides.Count > 0;
        Parallelism.ForEach(IsSpecial.Length, 2048, local =>
        {
            var own = this[local];
            ListDofs(local, own);
            for (var index = 0; index < own.Length; index++)
            {
                var dof = own[index];
                var unknown = own[index] = unknowns.OfDof[dof];
                if (unknown < 0 || unknowns.Dofs[unknown] != dof || (mayRepeat && own[..index].Contains(unknown)))
                    IsSpecial[local] = true;
            }
        });
    }

    public Stencil CellStencil { get; }

    public Stencil FacetStencil { get; }

    /// <summary>The rows of all local matrices, end to end.</summary>
    public int[] All { get; }

    /// <summary>The number of entries of all local matrices; a symmetric one has its lower triangle alone.</summary>
    public int Entries { get; }

    /// <summary>
    /// Whether a local matrix needs more care than adding each entry at its place: it has a constrained dof, for
    /// example.
    /// </summary>
    public bool[] IsSpecial { get; }

    public Span<int> this[int local]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => All.AsSpan(FirstRow(local), local < cells ? cellSize : facetSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstRow(int local) => local < cells ? local * cellSize : cells * cellSize + (local - cells) * facetSize;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstEntry(int local) =>
        local < cells
            ? local * EntryCount(cellSize)
            : cells * EntryCount(cellSize) + (local - cells) * EntryCount(facetSize);

    /// <summary>The local matrix to which an index into <see cref="All"/> belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LocalOf(int row) =>
        row < cells * cellSize ? row / cellSize : cells + (row - cells * cellSize) / facetSize;

    public void ListDofs(int local, Span<int> dofs) =>
        (local < cells ? CellStencil : FacetStencil).ListDofs(
            local < cells ? patches.Cells[local] : patches.InteriorFacets[local - cells],
            dofs
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EntryCount(int size) => isSymmetric ? size * (size + 1) >> 1 : size * size;
}
