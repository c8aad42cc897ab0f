namespace FemCore;

/// <summary>The integrand over a cell, for trial and test functions of different spaces.</summary>
/// <param name="trial">The point, with the shape functions of the trial space.</param>
/// <param name="test">The same point, with those of the test space.</param>
/// <param name="local">Takes the terms, each with the trial function first.</param>
public delegate void CellCoupling(CellPoint trial, CellPoint test, LocalSystem local);

/// <summary>The integrand along a facet, for trial and test functions of different spaces.</summary>
/// <param name="trial">The point, with the shape functions of the trial space.</param>
/// <param name="test">The same point, with those of the test space.</param>
/// <param name="local">Takes the terms, each with the trial function first.</param>
public delegate void FacetCoupling(FacetPoint trial, FacetPoint test, LocalSystem local);

/// <summary>
/// A form b(u, v) between two spaces on one mesh, such as a divergence. It is assembled as a block of the form on their
/// product, and costs as much as that.
/// </summary>
public sealed record CouplingForm
{
    /// <summary>The integrand over the cells.</summary>
    public CellCoupling? Cells { get; init; }

    /// <summary>The integrand along the facets between two cells.</summary>
    public FacetCoupling? InteriorFacets { get; init; }

    /// <summary>The integrand along the boundary.</summary>
    public FacetCoupling? BoundaryFacets { get; init; }

    /// <summary>The degree that the quadrature integrates exactly. By default it is twice the higher degree.</summary>
    public int? QuadratureDegree { get; init; }

    /// <summary>
    /// The matrix with a column for each of one assembler's unknowns, and a row for each of another's.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The meshes differ, or a term has its functions in the wrong order.
    /// </exception>
    public RectangularMatrix AssembleMatrix(Assembler trial, Assembler test)
    {
        var whole = Product(trial, test).AssembleMatrix(OnProduct(trial));
        var firstRow = trial.Space.DofCount;
        if (whole.Entries().Any(entry => entry.Value != 0 && !IsInBlock(entry)))
            throw new ArgumentException(
                "Each term of a coupling needs a trial function first, and then a test function."
            );
        var entries =
            from entry in whole.Entries().Where(IsInBlock)
            let row = entry.Row - firstRow
            where test.Unknowns.OfDof[row] >= 0 && trial.Unknowns.OfDof[entry.Column] >= 0
            let weight = test.Unknowns.Weights[row] * trial.Unknowns.Weights[entry.Column]
            select (test.Unknowns.OfDof[row], trial.Unknowns.OfDof[entry.Column], weight * entry.Value);
        return RectangularMatrix.Collect(
            test.UnknownCount,
            trial.UnknownCount,
            entries,
            test.Unknowns.PositionsIn(test.Space),
            trial.Unknowns.PositionsIn(trial.Space)
        );

        bool IsInBlock((int Row, int Column, double) entry) => entry.Row >= firstRow && entry.Column < firstRow;
    }

    /// <summary>
    /// The right-hand side that goes with <see cref="AssembleMatrix"/>: any load on the test functions, less what the
    /// fixed values of the trial space contribute.
    /// </summary>
    public double[] AssembleLoad(Assembler trial, Assembler test)
    {
        var product = Product(trial, test);
        var fixedValues = trial.ToField(new double[trial.UnknownCount]);
        var state = new Field([.. fixedValues.Values, .. new double[test.Space.DofCount]], product.Space);
        var residual = product.AssembleResidual(OnProduct(trial), state);
        if (residual.AsSpan(..trial.Space.DofCount).ContainsAnyExcept(0))
            throw new ArgumentException("Each term and load of a coupling must end with a test function.");
        return test.Unknowns.Gather(residual[trial.Space.DofCount..]);
    }

    private static Assembler Product(Assembler trial, Assembler test) =>
        trial.Space.Mesh == test.Space.Mesh
            ? new Assembler(FunctionSpace.Product(trial.Space, test.Space))
            : throw new ArgumentException(
                "The trial and the test space are on different meshes. Build both on one Mesh.",
                nameof(test)
            );

    private Form OnProduct(Assembler trial)
    {
        var split = trial.Space.Components.Count;
        return new Form
        {
            Cells = Cells is null ? null : InCell,
            InteriorFacets = OnFacets(InteriorFacets),
            BoundaryFacets = OnFacets(BoundaryFacets),
            QuadratureDegree = QuadratureDegree,
        };

        void InCell(CellPoint point, LocalSystem local)
        {
            local.Workspace ??= new CellPoint[]
            {
                new(point.Sampler, point.Shapes.Slice(..split)),
                new(point.Sampler, point.Shapes.Slice(split..)),
            };
            var views = (CellPoint[])local.Workspace;
            views[0].Index = point.Index;
            views[1].Index = point.Index;
            Cells(views[0], views[1], local);
        }

        FacetForm? OnFacets(FacetCoupling? coupling) =>
            coupling is null
                ? null
                : (facet, local) =>
                {
                    local.Workspace ??= new FacetPoint[] { new(facet, ..split), new(facet, split..) };
                    var views = (FacetPoint[])local.Workspace;
                    coupling(views[0].Follow(facet), views[1].Follow(facet), local);
                };
    }
}
