namespace FemCore;

/// <summary>One integrand of a form, with a thread's walker over its cells or facets.</summary>
internal abstract class FormPart(Walker walker)
{
    public Walker Walker => walker;

    /// <summary>The integrands that a form has, for one thread.</summary>
    public static FormPart[] Of(Form form, FunctionSpace space, Patches patches, bool withThirds)
    {
        var mesh = space.Mesh;
        var degree = form.QuadratureDegree ?? 2 * space.Degree;
        var components = space.Components.Count;
        FormPart?[] parts =
        [
            form.Cells is null ? null : new OnCells(InCells(), form.Cells, patches),
            form.InteriorFacets is null
                ? null
                : new OnFacets(
                    new FacetWalker(mesh, degree, components, onBoundary: false, withThirds),
                    form.InteriorFacets,
                    patches
                ),
            form.BoundaryFacets is null
                ? null
                : new OnFacets(
                    new FacetWalker(mesh, degree, components, onBoundary: true, withThirds),
                    form.BoundaryFacets,
                    patches
                ),
        ];
        return [.. parts.OfType<FormPart>()];

        CellWalker InCells() =>
            form.CellPoints is { } points
                ? new CellWalker(mesh, points, components, withThirds)
                : new CellWalker(mesh, degree, components, withThirds);
    }

    /// <summary>The first of a patch's items; those of the next patch follow.</summary>
    public abstract int Start(int patch);

    /// <summary>Moves to an item, and returns the number of its local matrix in a <see cref="MatrixLayout"/>.</summary>
    public abstract int MoveTo(int item);

    /// <summary>Calls the integrand at every point of the present item.</summary>
    /// <exception cref="ThirdsWantedException">It asked for third derivatives, which this walker lacks.</exception>
    public void Evaluate(LocalSystem local)
    {
        EvaluatePoints(local);
        if (walker.Arena.LacksThirds)
            throw new ThirdsWantedException();
    }

    protected abstract void EvaluatePoints(LocalSystem local);

    private sealed class OnCells(CellWalker cells, CellForm form, Patches patches) : FormPart(cells)
    {
        public override int Start(int patch) => patches.CellStart(patch);

        public override int MoveTo(int item)
        {
            cells.MoveTo(patches.Cells[item]);
            return item;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void EvaluatePoints(LocalSystem local)
        {
            for (var point = 0; point < cells.Weights.Length; point++)
            {
                cells.Select(point);
                local.Select(point);
                form(cells.Point, local);
            }
        }
    }

    private sealed class OnFacets(FacetWalker facets, FacetForm form, Patches patches) : FormPart(facets)
    {
        public override int Start(int patch) =>
            (facets.Point.IsBoundary ? patches.BoundaryStarts : patches.InteriorStarts)[patch];

        public override int MoveTo(int item)
        {
            var (facet, local) = facets.Point.IsBoundary
                ? patches.BoundaryFacets[item]
                : (patches.InteriorFacets[item], patches.Cells.Length + item);
            facets.MoveTo(facet);
            return local;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void EvaluatePoints(LocalSystem local)
        {
            for (var point = 0; point < facets.Weights.Length; point++)
            {
                facets.Select(point);
                local.Select(point);
                form(facets.Point, local);
            }
        }
    }
}

/// <summary>Tells the assembler to start again, with room for third derivatives. It never reaches a user.</summary>
internal sealed class ThirdsWantedException : InvalidOperationException;
