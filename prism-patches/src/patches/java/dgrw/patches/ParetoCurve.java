package dgrw.patches;

import dgrw.Bounds;
import dgrw.Tradeoff;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import parser.ast.Expression;
import parser.ast.RelOp;
import prism.MultiObjUtils;
import prism.OpRelOpBound;
import prism.Operator;
import prism.OpsAndBoundsList;
import prism.Point;
import prism.PrismException;
import prism.PrismSettings;
import prism.Tile;
import prism.TileList;

/** The corners of a Pareto curve, in the class that PRISM's GUI, export and tests know. */
final class ParetoCurve extends TileList {
  private ParetoCurve(ArrayList<Point> corners, double error) {
    super(new Tile(corners), unchanged(corners.get(0).getDimension()), error);
  }

  /** For a {@code front} with at least one point. {@code shown} picks a number within bounds. */
  static ParetoCurve of(Tradeoff front, ToDoubleFunction<Bounds> shown) {
    ArrayList<Point> corners = new ArrayList<>();
    for (List<Bounds> point : front.points()) {
      corners.add(new Point(point.stream().mapToDouble(shown).toArray()));
    }
    return new ParetoCurve(corners, front.error());
  }

  /** PRISM turns its points into the user's by this list. Ours are the user's already. */
  private static OpsAndBoundsList unchanged(int dimension) {
    OpsAndBoundsList axes = new OpsAndBoundsList(dimension);
    for (int axis = 0; axis < dimension; axis++) {
      axes.add(new OpRelOpBound("P", RelOp.MAX, null), Operator.P_MAX, -1, -1, axis);
    }
    return axes;
  }

  /** No corner is dominated. PRISM would take every axis as maximised, and drop close corners. */
  @Override
  public List<Point> getPointsWithoutCovered() {
    return getPoints();
  }

  /** Hands the curve to the GUI and to -exportpareto. {@code axes} are the open objectives. */
  void publish(Engine<?> engine, List<Expression> objectives, List<Expression> axes)
      throws PrismException {
    if (axes.size() == 2) {
      synchronized (getStoredTileLists()) {
        getStoredFormulasX().add(axes.get(0));
        getStoredFormulasY().add(axes.get(1));
        getStoredFormulas().add(objectives);
        getStoredTileLists().add(this);
      }
    }
    String file = engine.settings.getString(PrismSettings.PRISM_EXPORT_PARETO_FILENAME);
    if (file != null && !file.isEmpty()) {
      engine.log.println("\nExporting the Pareto curve to file \"" + file + "\"...");
      MultiObjUtils.exportPareto(this, file);
    }
  }
}
