namespace Geodynamics;

/// <summary>
/// Makes a mesh for any heights of a free surface. Each is made anew from the model's own, by stretching it along
/// gravity, so no distortion builds up over a run.
/// </summary>
internal sealed class MeshMover
{
    // How strongly neighbouring columns hold on to each other. The first stretches each evenly. Where that squeezes a
    // cell too far, the later ones move the deeper cells more alike.
    private static readonly double[] Couplings = [1e-3, 0.1, 3];
    private const double LeastQuality = 0.2;
    private const double Collapsed = 0.02;

    // A wall that leans by less than this runs along gravity.
    private const double Upright = 1e-4;

    private readonly Layer layer;
    private readonly Mesh mesh;
    private readonly (Form Form, AuxiliarySolver Solver)[] stretches;
    private readonly double meanDepth;

    public MeshMover(Layer layer, string top)
    {
        this.layer = layer;
        mesh = layer.Mesh;
        Top = top;
        Space = FunctionSpace.Continuous(mesh, 1);
        var direction = layer.Gravity.Centre is null ? 1 : -1;
        Dofs =
        [
            .. Facets
                .SelectMany(facet => Space.FacetDofs(facet))
                .Distinct()
                .OrderBy(dof => direction * layer.Across(Space.DofPositions[dof])),
        ];
        Walls =
        [
            .. mesh
                .OuterFacets.Except(Facets)
                .SelectMany(facet => Space.FacetDofs(facet).Intersect(Dofs).Select(dof => (facet, dof))),
        ];
        meanDepth = layer.MeanOn(mesh, top, 2 * mesh.GeometryOrder, facet => layer.Depth(facet.Position));
        var held = HeldNodes();
        stretches = Array.ConvertAll(Couplings, coupling => (Stretch(coupling), new AuxiliarySolver(_ => held)));
        int[] below = [.. Enumerable.Range(0, Space.DofCount).Except(Dofs)];
        SurfaceSolver = new AuxiliarySolver(none => below.Aggregate(none, (all, dof) => all.Fix(dof, 0)));
    }

    public string Top { get; }

    /// <summary>The linear space on the model's own mesh.</summary>
    public FunctionSpace Space { get; }

    public IReadOnlyList<int> Facets => mesh.BoundaryFacets(Top);

    /// <summary>Those of the surface, from left to right.</summary>
    public int[] Dofs { get; }

    /// <summary>The facet of the wall at each end of the surface, and that end.</summary>
    public (int Facet, int Dof)[] Walls { get; }

    /// <summary>Solves for the heights of the surface alone, on any of the moved meshes.</summary>
    public AuxiliarySolver SurfaceSolver { get; }

    /// <summary>A field with given values at some dofs, and zeros.</summary>
    public Field Heights(IEnumerable<(int Dof, double Value)> given)
    {
        var values = new double[Space.DofCount];
        foreach (var (dof, value) in given)
            values[dof] = value;
        return new Field(Space, values);
    }

    /// <summary>The values of a field on the surface, and zeros below it.</summary>
    public Field OnSurface(Field field) => Heights(Dofs.Select(dof => (dof, field.Coefficients[dof])));

    public SurfaceProfile Profile(double time, Field height, Readings? readings)
    {
        var positions = Array.ConvertAll(Dofs, dof =>
            Space.DofPositions[dof] + height.Coefficients[dof] * layer.Up(Space.DofPositions[dof])
        );
        return new SurfaceProfile(
            time,
            positions,
            Array.ConvertAll(positions, position => meanDepth - layer.Depth(position)),
            readings
        );
    }

    public Mesh Displaced(Field displacement) => layer.Displaced(displacement);

    public double VolumeOf(Mesh moved) =>
        layer.Section != Section.Plane
            ? moved.Integrate(3 * moved.GeometryOrder - 1, point => layer.Weight(point.Position))
            : moved.Area;

    /// <summary>The volume that a unit of height adds.</summary>
    public double AreaOf(Mesh moved) =>
        moved.Integrate(Facets, 4 * moved.GeometryOrder, facet =>
            layer.Weight(facet.Position) * layer.Up(facet.Position).Dot(facet.Normal)
        );

    /// <summary>The mesh whose surface has some heights, and how far each of its vertices has risen.</summary>
    /// <exception cref="ArithmeticException">Every way folds a cell.</exception>
    public (Mesh Mesh, Field Displacement) Follow(Field height)
    {
        (Mesh Mesh, Field Displacement, int Cell, double Quality)? best = null;
        InvalidCellException? fold = null;
        for (var way = 0; way < Couplings.Length && !(best?.Quality >= LeastQuality); way++)
        {
            try
            {
                var displacement = Extend(height, way);
                var moved = Displaced(displacement);
                var (cell, quality) = MostSqueezed(moved);
                best = best?.Quality >= quality ? best : (moved, displacement, cell, quality);
            }
            catch (InvalidCellException exception)
            {
                fold ??= exception;
            }
        }

        if (best is not { } chosen)
            throw new ArithmeticException($"The mesh cannot follow the surface. {fold!.Message}", fold);
        return chosen.Quality >= Collapsed
            ? (chosen.Mesh, chosen.Displacement)
            : throw new ArithmeticException(
                $"The mesh cannot follow the surface. A cell collapses near {chosen.Mesh.CellNodes(chosen.Cell)[0]}."
            );
    }

    /// <summary>The cell that has kept the least share of its area, and that share.</summary>
    private (int Cell, double Quality) MostSqueezed(Mesh moved)
    {
        var (areas, first) = (moved.Geometry.Areas, mesh.Geometry.Areas);
        var worst = 0;
        for (var cell = 1; cell < areas.Length; cell++)
        {
            if (areas[cell] / first[cell] < areas[worst] / first[worst])
                worst = cell;
        }

        return (worst, areas[worst] / first[worst]);
    }

    private Field Extend(Field height, int way)
    {
        var (form, solver) = stretches[way];
        return height + solver.Solve(Space, form, assembler => assembler.AssembleResidual(form, height));
    }

    private Form Stretch(double coupling) =>
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            QuadratureDegree = 2 * mesh.GeometryOrder - 1,
            Cells = layer.AlongColumns(coupling).Integrand,
        };

    /// <summary>Nodes slide along upright walls, and all other boundaries hold theirs.</summary>
    private Constraints HeldNodes()
    {
        var constraints = new Constraints(Space).Fix(Top, _ => 0);
        foreach (var facet in mesh.OuterFacets)
        {
            var along = mesh.Vertices[mesh.Facets[facet].End] - mesh.Vertices[mesh.Facets[facet].Start];
            var middle = mesh.Position(mesh.Facets[facet].Here.At(0.5));
            var facing = layer.Up(middle).Cross(along) / along.Length;
            var isOnTop = Facets.Contains(facet);
            if (isOnTop && facing < Upright)
                throw new ArgumentException(
                    $"A free surface must face against gravity, but '{Top}' does not at {middle}."
                );
            if (isOnTop || Math.Abs(facing) < Upright)
                continue;
            if (Space.FacetDofs(facet).Intersect(Dofs).Any())
                throw new ArgumentException(
                    $"The walls beside a free surface must run along gravity, but the one at {middle} does not."
                );
            foreach (var dof in Space.FacetDofs(facet))
                constraints.Fix(dof, 0);
        }

        return constraints;
    }
}
