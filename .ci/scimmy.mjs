// scimmy is a library, so this gives it a store in memory and a listener on loopback.
import { randomUUID } from "node:crypto";
import express from "express";
import SCIMMY from "scimmy";
import SCIMMYRouters from "scimmy-routers";

function serve(type, unique) {
  const all = new Map();
  const existing = (id) => {
    if (!all.has(id)) throw new SCIMMY.Types.Error(404, null, `${id} not found`);
    return all.get(id);
  };
  SCIMMY.Resources.declare(type)
    .ingress((resource, instance) => {
      const id = resource.id ? existing(resource.id).id : randomUUID();
      const name = instance[unique].toLowerCase();
      if ([...all.values()].some((other) => other.id !== id && other[unique].toLowerCase() === name)) {
        throw new SCIMMY.Types.Error(409, "uniqueness", `${unique} is taken`);
      }
      return all.set(id, { ...JSON.parse(JSON.stringify(instance)), id }).get(id);
    })
    .egress((resource) => {
      if (resource.id) return existing(resource.id);
      return resource.filter ? resource.filter.match([...all.values()]) : [...all.values()];
    })
    .degress((resource) => void all.delete(existing(resource.id).id));
}

serve(SCIMMY.Resources.User.extend(SCIMMY.Schemas.EnterpriseUser, false), "userName");
serve(SCIMMY.Resources.Group, "displayName");

const handler = (request) => {
  if (request.header("Authorization") !== `Bearer ${process.env.SCIM_TOKEN}`) throw new Error("wrong token");
};
const server = express()
  .use("/scim", new SCIMMYRouters({ type: "bearer", handler }))
  .listen(0, "127.0.0.1", () => console.log(`listening on http://127.0.0.1:${server.address().port}/scim`));
