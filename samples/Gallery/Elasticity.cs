namespace Gallery;

/// <summary>A thick tube under inner pressure, in plane strain. A quarter of it is enough.</summary>
public static class Elasticity
{
    private const double Inner = 1;
    private const double Outer = 2;
    private const double Lambda = 1.5;
    private const double Shear = 1;
    private const double Pressure = 1;

    /// <summary>The L2 distance from Lamé's solution.</summary>
    public static double Error(int cells)
    {
        var mesh = Mesh.AnnularSector(Inner, Outer, Math.PI / 2, cells, 2 * cells);
        var scalar = FunctionSpace.Continuous(mesh, degree: 3);
        var space = FunctionSpace.Product(scalar, scalar);
        var symmetry = new Constraints(space).Fix("start", _ => 0, component: 1).Fix("end", _ => 0, component: 0);
        var form = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) =>
            {
                var strain = new ShapeTensor(point[0].Gradient, point[1].Gradient).SymmetricPart();
                local.Add(2 * Shear, strain, strain);
                local.Add(Lambda, strain.Trace, strain.Trace);
            },
            BoundaryFacets = (facet, local) =>
            {
                if (facet.IsOn("inner"))
                    local.AddLoad(-Pressure * facet.Normal, new ShapeVector(facet.Here[0].Value, facet.Here[1].Value));
            },
        };
        using var solver = new FormSolver(space, symmetry);
        var parts = solver.Solve(form).Components;
        var displacement = VectorField.FromComponents(parts[0], parts[1]);
        return Math.Sqrt(
            mesh.Integrate(degree: 10, point => (displacement.Value(point) - Exact(point.Position)).LengthSquared)
        );
    }

    private static Vector2D Exact(Vector2D at)
    {
        var meanStress = Pressure * Inner * Inner / (Outer * Outer - Inner * Inner);
        return meanStress / 2 * (1 / (Lambda + Shear) + Outer * Outer / (Shear * at.LengthSquared)) * at;
    }
}
