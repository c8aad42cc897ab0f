namespace Geodynamics;

/// <summary>A model that is near another, with equations that are numbered like the other's.</summary>
internal sealed record ModelVariant(ConvectionModel Model, CoupledEquations Equations)
{
    /// <summary>Discretises a changed model. One that differs in its laws alone shares these equations.</summary>
    /// <param name="other">The changed model.</param>
    /// <param name="mayMoveMesh">Whether its vertices may lie elsewhere.</param>
    public ModelVariant Vary(ConvectionModel other, bool mayMoveMesh = false)
    {
        ArgumentNullException.ThrowIfNull(other);
        RequireSmooth(other);
        var (mesh, otherMesh) = (Model.Mesh, other.Mesh);
        if (
            mesh != otherMesh
            && !(
                mesh.Cells.SequenceEqual(otherMesh.Cells)
                && (mayMoveMesh || mesh.Vertices.SequenceEqual(otherMesh.Vertices))
            )
        )
            throw new NotSupportedException(
                mayMoveMesh
                    ? "A branch cannot be followed through a change of mesh. The parameter may move the vertices, "
                        + "but must keep the cells."
                    : "There is no gradient through a change of mesh. Give every value of the parameter the same one."
            );
        var setup = new ModelSetup(other);
        var equations = Model.DiffersOnlyInLawsFrom(other) ? Equations.Under(setup.Laws) : setup.Discretise();
        return
            equations.All.Select(Layout).SequenceEqual(Equations.All.Select(Layout))
            && other.HasTemperature == Model.HasTemperature
            ? new ModelVariant(other, equations)
            : throw new NotSupportedException(
                "A parameter must keep the model's degree, its method, its flow region, its fields, its scalars and "
                    + "whether it has a temperature."
            );

        static (FieldName, int) Layout(Equation equation) => (equation.Unknown, equation.Space.DofCount);
    }

    public static void RequireSmooth(ConvectionModel model)
    {
        if (model.Adaptation is not null)
            throw new NotSupportedException(
                "There is no derivative through a change of mesh. Take a copy of the model without its Adaptation."
            );
        if (model.FreeSurface is not null || model.IsElastic || model.UsesFullPressure)
            throw new NotSupportedException(
                "There is no derivative through a free surface, elasticity or the full pressure."
            );
        if (model.BoundedTemperature)
            throw new NotSupportedException(
                "There is no derivative through a BoundedTemperature, which clips the nodes."
            );
        if (model.Fields.FirstOrDefault(field => field.Bounds is not null) is { } bounded)
            throw new NotSupportedException(
                $"There is no derivative through the Bounds of the field '{bounded.Name}', which clip the nodes."
            );
        if (model.Tracers is not null)
            throw new NotSupportedException(
                "There is no derivative through tracers, which hop from cell to cell. Give what they carry as a "
                    + "field that the laws read."
            );
    }

    /// <summary>
    /// A functional plus each residual times its adjoint, at the coefficients of a history's present.
    /// </summary>
    /// <param name="history">A history of the model that this is near.</param>
    /// <param name="functional">The functional, or null for none.</param>
    /// <param name="adjoints">Those of some of the equations, by their unknowns.</param>
    public double Lagrangian(History history, Functional? functional, Dictionary<FieldName, Field> adjoints)
    {
        var own = new History(
            [.. history.Levels.Take(StepFormula.HighestOrder + 2).Select(Equations.Recast)],
            history.Tolerance
        )
        {
            Order = history.Order,
            Bounds = history.Bounds,
        };
        var sum = functional?.ValueAt(new ConvectionState(Model, Equations, own)) ?? 0;
        foreach (var (name, adjoint) in adjoints)
            sum += adjoint.Dot(Residual(Equations[name]));
        return sum;

        double[] Residual(Equation equation) =>
            equation switch
            {
                ScalarEquation scalars => scalars.Residual(own),
                TransportEquation => equation.Residual(
                    Equations.Tabulate(own.AsStepped(own.Formula)),
                    own.Formula.Derivative
                ),
                _ => equation.Residual(Equations.Tabulate(own.Present), TimeDerivative.Steady),
            };
    }
}
