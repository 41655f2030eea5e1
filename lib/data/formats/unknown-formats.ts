/* eslint-disable no-control-regex -- The patterns are of bytes. */
import { InputError } from '#lib/core/input-error';

const SUPPORTED =
  'We read tables (text, xlsx or Parquet), NetCDF, GeoTIFF, ESRI ASCII, GeoJSON, KML, GPX, shapefiles, NMEA, Sea-Bird .cnv, RBR .rsk, IMC and MAVLink logs, and missions from Neptus, QGroundControl and Mission Planner.';

/** By the first bytes, read as Latin-1: what the file seems to be, and what to do. */
// prettier-ignore
const LOOKS: [RegExp, what: string, cure: string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old .xls workbook, or one with a password', 'Save it as xlsx or CSV, without one.'],
  [/^GRIB/, 'GRIB', 'Convert it to NetCDF, as with cdo -f nc copy.'],
  [/^\x0e\x03\x13\x01/, 'HDF4', 'Convert it to NetCDF-4, as with h4tonccf.'],
  [/^MATLAB \d/, 'a MATLAB file', 'Write its table as CSV, with writetable, or its grid as NetCDF.'],
  [/^LASF/, 'a LAS point cloud', 'Grid it as a GeoTIFF, as with PDAL.'],
  [/^dbd_label:\s+DBD\(/, "a Slocum glider's binary file", 'Convert it with dbd2asc.'],
  [/^ULog/, 'a PX4 ULog', 'Convert it with ulog2csv.'],
  [/^\xa3\x95\x80/, 'an ArduPilot DataFlash log', 'Use the .tlog of the same run, or export it as CSV with mavlogdump.'],
  [/^\x7f\x7f/, "an RDI current profiler's raw file", 'Export it as NetCDF or CSV.'],
  [/^\d{5}3LE1/, 'an S-57 chart', 'Export its depth areas or soundings as GeoJSON, with ogr2ogr.'],
  [/^\* Sea-Bird[^]*^ *Bottle +Date/m, "Sea-Bird's bottle summary (.btl)", 'Use the .cnv of the same cast.'],
  [/^\* ?Sea-Bird(?![^]*^# name)[^]*^\*END\*\s+[\dA-F]{12}/m, "Sea-Bird's raw data (.hex)", 'Convert it to .cnv with Data Conversion.'],
  [/^(7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|[^]{257}ustar)/, 'an archive other than zip or gzip', 'Unpack it first.'],
  [/^%PDF/, 'a PDF document', 'Ask for its data as a table.'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8)/, 'a picture', 'Export the values themselves, as a GeoTIFF.'],
  [/^version https:\/\/git-lfs/, 'a pointer of Git LFS, and not the file itself', 'Fetch it with git lfs pull.'],
  [/^\s*(<!doctype html|<html)/i, 'a web page', 'A download may have failed. Open it in a browser to see why.'],
  [/^Error \{\s+code\s*=/, "an ERDDAP or THREDDS server's error message", 'Read it, and download the data again.'],
  [/^Dataset \{/, "an OPeNDAP server's answer", 'Download the data as NetCDF, or use halocline forecast.'],
  [/^(PROJCS|GEOGCS|PROJCRS|GEOGCRS)\[/, "a shapefile's coordinate system (.prj)", 'Name the .shp file beside it.'],
  [/^\x03[^][\x01-\x0c][\x01-\x1f][^]{8}\0\0/, "a shapefile's attributes (.dbf)", 'Name the .shp file beside it.'],
];

/** Refuses a file that is of a kind which we know and do not read. */
export function refuseKnownKind(name: string, head: Uint8Array): void {
  const start = Array.from(head.subarray(0, 20_000), (byte) => String.fromCharCode(byte)).join('');
  const found = LOOKS.find(([pattern]) => pattern.exec(start)?.index === 0);
  if (found) throw new InputError(`${name} seems to be ${found[1]}, which we do not read. ${found[2]}`);
}

export function unknownFormat(name: string, detail = ''): InputError {
  return new InputError(`${name} is not in a format that we know${detail}. ${SUPPORTED}`);
}
